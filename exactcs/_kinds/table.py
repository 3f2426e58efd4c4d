"""Every kind of matrix."""

from exactcs._claims.encoding import Json
from exactcs._kinds.design.matrix import DesignMatrix
from exactcs._kinds.entries.matrix import EntriesMatrix
from exactcs._kinds.existing.circulant import CirculantEtf
from exactcs._kinds.existing.heisenberg import HeisenbergEtf
from exactcs._kinds.gram.matrix import GramMatrix
from exactcs._kinds.gram.naimark import NaimarkMatrix
from exactcs._kinds.harmonic.matrix import HarmonicMatrix
from exactcs._kinds.harmonic.real_form import HarmonicRealForm
from exactcs._kinds.matrix import Matrix
from exactcs._kinds.scaled import ScaledMatrix
from exactcs._kinds.shuffled import ShuffledMatrix
from exactcs._kinds.sparse.matrix import SparseMatrix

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
)


def matrix_from_json(saved: dict[str, Json], name: str) -> Matrix:
    (kind,) = (kind for kind in KINDS if kind.tag == saved["kind"])
    return kind.from_json(saved, name, matrix_from_json)
