"""Compressed-sensing matrices from finite geometry, with exact, checkable certificates."""

from exactcs._certify.certificate import Bounds, Certificate
from exactcs._certify.certify import certify
from exactcs._certify.recovered import certify_recovery
from exactcs._certify.search.delsarte import least_coherence
from exactcs._certify.search.minimiser import unique_minimiser
from exactcs._certify.search.rip import rip_constant
from exactcs._certify.search.spark import spark
from exactcs._certify.search.sparsity import recoverable_sparsity
from exactcs._constructions.etf.atlas import etf, etf_exists
from exactcs._constructions.exactify.propose import exactify
from exactcs._constructions.families.binary import coherent_submatrix, polynomial_matrix
from exactcs._constructions.families.chirps import chirp_frame, extended_frame, mutually_unbiased_bases
from exactcs._constructions.families.codes import code_frame
from exactcs._constructions.families.design_frame import design_frame, simplex_frame
from exactcs._constructions.families.difference_sets import paley_frame, singer_frame
from exactcs._constructions.families.harmonic import full_spark_frame, harmonic_frame
from exactcs._constructions.lines.pack import pack
from exactcs._constructions.sensing.choose import sensing_matrix
from exactcs._designs.block_types import PBDType, pbd_types
from exactcs._designs.design import Design
from exactcs._designs.differences import develop
from exactcs._designs.geometries import (
    affine_geometry,
    affine_plane,
    denniston_arc,
    hermitian_unital,
    projective_geometry,
)
from exactcs._designs.greedy import greedy_packing
from exactcs._designs.hadamard.characters import character_table, fourier, sylvester
from exactcs._designs.hadamard.matrix import Hadamard
from exactcs._designs.hadamard.paley import paley
from exactcs._designs.hadamard.real import real_hadamard, real_hadamard_exists
from exactcs._designs.planes import (
    hyperoval,
    oval,
    plane_coordinates,
    projective_plane,
    singer_difference_set,
)
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._designs.transversal import transversal_design, transversal_design_exists
from exactcs._designs.triple_systems import pbd_with_one_five
from exactcs._designs.type_search import pbd_of_type
from exactcs._files.certificates import read_certificate
from exactcs._files.checking import check
from exactcs._files.designs import read_design
from exactcs._files.export import write_matrix
from exactcs._files.hadamards import read_hadamard
from exactcs._files.matrices import read_matrix
from exactcs._matrices.convert import as_frame
from exactcs._matrices.frame import Frame
from exactcs._matrices.from_gram import from_gram
from exactcs._matrices.plot import plot_frame
from exactcs._numbers.cyclotomic import Cyclotomic, root_of_unity
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError
from exactcs._support.existence import Existence

__version__ = "0.3.0"
__all__ = [
    "Bounds",
    "CannotExistError",
    "Certificate",
    "Cyclotomic",
    "Design",
    "ExactCSError",
    "Existence",
    "Frame",
    "Hadamard",
    "NoConstructionError",
    "PBDType",
    "affine_geometry",
    "affine_plane",
    "as_frame",
    "certify",
    "certify_recovery",
    "character_table",
    "check",
    "chirp_frame",
    "code_frame",
    "coherent_submatrix",
    "denniston_arc",
    "design_frame",
    "develop",
    "etf",
    "etf_exists",
    "exactify",
    "extended_frame",
    "fourier",
    "from_gram",
    "full_spark_frame",
    "greedy_packing",
    "harmonic_frame",
    "hermitian_unital",
    "hyperoval",
    "least_coherence",
    "mutually_unbiased_bases",
    "oval",
    "pack",
    "paley",
    "paley_frame",
    "pbd_of_type",
    "pbd_types",
    "pbd_with_one_five",
    "plane_coordinates",
    "plot_frame",
    "polynomial_matrix",
    "projective_geometry",
    "projective_plane",
    "read_certificate",
    "read_design",
    "read_hadamard",
    "read_matrix",
    "real_hadamard",
    "real_hadamard_exists",
    "recoverable_sparsity",
    "rip_constant",
    "root_of_unity",
    "sensing_matrix",
    "simplex_frame",
    "singer_difference_set",
    "singer_frame",
    "spark",
    "steiner_system",
    "steiner_system_exists",
    "sylvester",
    "transversal_design",
    "transversal_design_exists",
    "unique_minimiser",
    "write_matrix",
]
