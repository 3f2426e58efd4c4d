"""Reading the measurements and the estimate that a proof of recovery is compared with."""

from exactcs._checker.kernel.exports import Export
from exactcs._files.matrices import read_measurements
from exactcs._support.atomic import PathLike


def read_readings(measurements: PathLike | None, estimate: PathLike | None) -> dict[str, Export]:
    files = {"measurements": measurements, "estimate": estimate}
    vectors = {key: read_measurements(file).tolist() for key, file in files.items() if file is not None}
    return {
        key: ((len(v), 1), [{i: (z.real, z.imag) for i, z in enumerate(v)}]) for key, v in vectors.items()
    }
