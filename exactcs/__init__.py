"""Compressed-sensing matrices from finite geometry, with exact, checkable certificates."""

# The imports are the one list of public names. "x as x" tells a type checker that x is exported.
import typing as _typing

from exactcs._certify.certificate import Bounds as Bounds
from exactcs._certify.certificate import Certificate as Certificate
from exactcs._certify.certificate import Theorem as Theorem
from exactcs._certify.certify import certify as certify
from exactcs._certify.recovered import RecoveryProof as RecoveryProof
from exactcs._certify.recovered import certify_recovery as certify_recovery
from exactcs._certify.search.delsarte import least_coherence as least_coherence
from exactcs._certify.search.minimiser import Verdict as Verdict
from exactcs._certify.search.minimiser import unique_minimiser as unique_minimiser
from exactcs._certify.search.rip import RipBounds as RipBounds
from exactcs._certify.search.rip import rip_constant as rip_constant
from exactcs._certify.search.spark import spark as spark
from exactcs._certify.search.sparsity import recoverable_sparsity as recoverable_sparsity
from exactcs._constructions.etf.atlas import etf as etf
from exactcs._constructions.etf.atlas import etf_exists as etf_exists
from exactcs._constructions.exactify.propose import exactify as exactify
from exactcs._constructions.families.binary import coherent_submatrix as coherent_submatrix
from exactcs._constructions.families.binary import polynomial_matrix as polynomial_matrix
from exactcs._constructions.families.chirps import chirp_frame as chirp_frame
from exactcs._constructions.families.chirps import extended_frame as extended_frame
from exactcs._constructions.families.chirps import mutually_unbiased_bases as mutually_unbiased_bases
from exactcs._constructions.families.codes import code_frame as code_frame
from exactcs._constructions.families.design_frame import design_frame as design_frame
from exactcs._constructions.families.design_frame import simplex_frame as simplex_frame
from exactcs._constructions.families.difference_sets import paley_frame as paley_frame
from exactcs._constructions.families.difference_sets import singer_frame as singer_frame
from exactcs._constructions.families.harmonic import full_spark_frame as full_spark_frame
from exactcs._constructions.families.harmonic import harmonic_frame as harmonic_frame
from exactcs._constructions.lines.pack import pack as pack
from exactcs._constructions.sensing.choose import sensing_matrix as sensing_matrix
from exactcs._designs.block_types import PBDType as PBDType
from exactcs._designs.block_types import pbd_types as pbd_types
from exactcs._designs.design import Design as Design
from exactcs._designs.differences import develop as develop
from exactcs._designs.geometries import affine_geometry as affine_geometry
from exactcs._designs.geometries import affine_plane as affine_plane
from exactcs._designs.geometries import denniston_arc as denniston_arc
from exactcs._designs.geometries import hermitian_unital as hermitian_unital
from exactcs._designs.geometries import projective_geometry as projective_geometry
from exactcs._designs.greedy import greedy_packing as greedy_packing
from exactcs._designs.hadamard.characters import character_table as character_table
from exactcs._designs.hadamard.characters import fourier as fourier
from exactcs._designs.hadamard.characters import sylvester as sylvester
from exactcs._designs.hadamard.matrix import Hadamard as Hadamard
from exactcs._designs.hadamard.paley import paley as paley
from exactcs._designs.hadamard.real import real_hadamard as real_hadamard
from exactcs._designs.hadamard.real import real_hadamard_exists as real_hadamard_exists
from exactcs._designs.planes import hyperoval as hyperoval
from exactcs._designs.planes import oval as oval
from exactcs._designs.planes import plane_coordinates as plane_coordinates
from exactcs._designs.planes import projective_plane as projective_plane
from exactcs._designs.planes import singer_difference_set as singer_difference_set
from exactcs._designs.steiner import steiner_system as steiner_system
from exactcs._designs.steiner import steiner_system_exists as steiner_system_exists
from exactcs._designs.transversal import transversal_design as transversal_design
from exactcs._designs.transversal import transversal_design_exists as transversal_design_exists
from exactcs._designs.triple_systems import pbd_with_one_five as pbd_with_one_five
from exactcs._designs.type_search import pbd_of_type as pbd_of_type
from exactcs._files.certificates import read_certificate as read_certificate
from exactcs._files.checking import check as check
from exactcs._files.designs import read_design as read_design
from exactcs._files.export import Export as Export
from exactcs._files.export import write_matrix as write_matrix
from exactcs._files.hadamards import read_hadamard as read_hadamard
from exactcs._files.matrices import read_matrix as read_matrix
from exactcs._matrices.convert import as_frame as as_frame
from exactcs._matrices.frame import Frame as Frame
from exactcs._matrices.from_gram import from_gram as from_gram
from exactcs._matrices.plot import plot_frame as plot_frame
from exactcs._numbers.cyclotomic import Cyclotomic as Cyclotomic
from exactcs._numbers.cyclotomic import root_of_unity as root_of_unity
from exactcs._support.errors import CannotExistError as CannotExistError
from exactcs._support.errors import ExactCSError as ExactCSError
from exactcs._support.errors import NoConstructionError as NoConstructionError
from exactcs._support.existence import Existence as Existence
from exactcs.checker import Report as Report

__version__ = "0.3.0"

if not _typing.TYPE_CHECKING:  # a type checker would take a computed list for an empty one
    __all__ = sorted(name for name, value in globals().items() if name[0] != "_" and callable(value))
