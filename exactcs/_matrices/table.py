"""Every kind of matrix."""

from exactcs._claims.encoding import Json
from exactcs._matrices.algebraic import AlgebraicMatrix
from exactcs._matrices.algebraic_design import AlgebraicDesign
from exactcs._matrices.design.matrix import DesignMatrix
from exactcs._matrices.entries.matrix import EntriesMatrix
from exactcs._matrices.existing.circulant import CirculantEtf
from exactcs._matrices.existing.heisenberg import HeisenbergEtf
from exactcs._matrices.gram.matrix import GramMatrix
from exactcs._matrices.gram.naimark import NaimarkMatrix
from exactcs._matrices.harmonic.matrix import HarmonicMatrix
from exactcs._matrices.harmonic.real_form import HarmonicRealForm
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.probe import ProbeMatrix
from exactcs._matrices.scaled import ScaledMatrix
from exactcs._matrices.shuffled import ShuffledMatrix
from exactcs._matrices.sparse.matrix import SparseMatrix

KINDS: tuple[type[Matrix], ...] = (
    DesignMatrix,
    HarmonicMatrix,
    EntriesMatrix,
    HarmonicRealForm,
    ShuffledMatrix,
    SparseMatrix,
    GramMatrix,
    NaimarkMatrix,
    ScaledMatrix,
    CirculantEtf,
    HeisenbergEtf,
    ProbeMatrix,
    AlgebraicMatrix,
    AlgebraicDesign,
)


def matrix_from_json(saved: dict[str, Json], name: str) -> Matrix:
    (kind,) = (kind for kind in KINDS if kind.tag == saved["kind"])
    return kind.from_json(saved, name, matrix_from_json)
