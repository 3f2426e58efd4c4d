"""A line of the report also names the lemmas of the accelerators that it is the first to rest on."""

from exactcs._checker.kernel.check import further_lemmas
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.replaceable import USAGE, Usage, accelerates


@accelerates(further_lemmas)
def with_lemmas_of_accelerators(matrix: Matrix) -> list[str]:
    usage = USAGE.get() or Usage()
    lemmas, usage.uncited = usage.uncited, set()
    return [*matrix.lemmas, *sorted(lemmas, key=lambda name: int(name[1:]))]
