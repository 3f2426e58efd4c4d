"""Real Hadamard matrices of order 4n, from four sequences of n signs in the Goethals–Seidel array."""

import numpy as np

from exactcs._designs.hadamard.matrix import Hadamard
from exactcs._support.arrays import Array

# Four sequences whose periodic autocorrelations cancel. Bit j is set where entry j is -1. They were found by
# computer search, among the sequences that a group of multipliers fixes.
# fmt: off
_PERIODIC = {
    23: (0x6CA537, 0x59C39B, 0x38241D, 0xD42B0),
    29: (0x15E409EB, 0xA7B3794, 0x1683305A, 0x91C0E24),
    39: (0x482AC7C65B, 0x744A969FD8, 0x659A9A0FBD, 0x3DF05DD9E7),
    43: (0x6AB0879193F, 0x34CF5A50CD2, 0x36A81B91C7A, 0x22A0039183B),
    67: (0x16F06FF9108B170DC, 0x424134166FD2AC1D7, 0x39CEC8E9A97CEBFA4, 0x2321D6B2728288A63),
    73: (0x1B69B20B7965076CEA1, 0x1A257189F90F474EEA0, 0x1A3038143F1119D57FF, 0x1A246194A50A58C3249),
    93: (0x559D9A4B8E0F74923E46A1, 0x50DD579BCC8CFF5A2FC397,
          0x510C9194783495B19D5FF, 0x10D528C997613C25E58ECA1),
    113: (0x1E70F22AFC0BB93A2003178A9D9F6, 0xE71D2B87C0BAD3B2023178ADD967,
          0x90715F52369842F59A4E8414C748, 0x164538B28A19B609E1200F6E532D2),
    119: (0x69C7B06ACA113D99B48857560FE397, 0x141724572B4970672F19CB35977F,
          0x7EE9A8D388D4B60E90D0E624CA2801, 0x141324470B1970652B15CB17977F),
    127: (0x6CF4EA25F9894936AE83D19621D61E68, 0x6CF4EB34F98B5B74AE96D1DE26DE2E20,
          0x1106170569522F052739C333595DFF, 0x172B19CB4283A1DF7159811FDD17F7FE),
    133: (0xD770242EE5E3B9C4C0D751AD5C0B87B2C, 0x1E6360136D197B57F4054859D24DFE4E60,
          0x1340A312C41950F9E8893F5DDF18EC7F8C, 0xCA3D12969102B261694421CB875928AE1),
}
# fmt: on

# Turyn-type sequences TT(m), by n = 3m - 1, in the notation of Best, Đoković, Kharaghani and Ramp (2013).
# Digit j has a bit for entry j of each sequence, and the last digit has none for the fourth.
# TT(36) is due to Kharaghani and Tayfeh-Rezaie (2005).
_TURYN_TYPE = {
    47: "0000778e52de5561",
    59: "000038e2739c7a0b6951",
    89: "000000f70b106f9d427a25e9a96951",
    107: "060989975b685d8fc80750b21c0212eceb26",
}

_GOLAY_TEN = ((1, 1, -1, 1, -1, 1, -1, -1, 1, 1), (1, 1, -1, 1, 1, 1, 1, 1, -1, -1))


def goethals_seidel(sequences: Array) -> Hadamard:
    """The array of Goethals and Seidel (1970), on four sequences whose periodic autocorrelations cancel."""
    steps = np.arange(sequences.shape[1])
    a, b, c, d = sequences[:, steps - steps[:, None]]  # circulants
    bt, ct, dt = (x.T[:, ::-1] for x in (b, c, d))
    b, c, d = (x[:, ::-1] for x in (b, c, d))
    return Hadamard(np.block([[a, b, c, d], [-b, a, dt, -ct], [-c, -dt, a, bt], [-d, ct, -bt, a]]))


def tabulated_sequences(n: int) -> Array | None:
    return signs_of(_PERIODIC[n], n) if n in _PERIODIC else None


def signs_of(masks: tuple[int, ...], length: int) -> Array:
    """Entry j of a sequence is -1 where bit j of its mask is set."""
    return np.array([[1 - 2 * (bits >> j & 1) for j in range(length)] for bits in masks])


def turyn_sequences(n: int) -> Array | None:
    """Turyn-type sequences x, y, z, w give the base sequences (z, w), (z, −w), x, y (Turyn, 1974)."""
    if n not in _TURYN_TYPE:
        return None
    digits = np.array([int(digit, 16) for digit in _TURYN_TYPE[n]])
    digits[-1] *= 2
    x, y, z, w = 1 - 2 * (digits >> np.array([[3], [2], [1], [0]]) & 1)
    return _join(np.append(z, w[:-1]), np.append(z, -w[:-1]), x, y)


def golay_sequences(n: int) -> Array | None:
    """A Golay pair of length n − 1 = 2^a·10^b, and the pair of length 1, are base sequences."""
    pair, one = _golay_pair(n - 1), np.ones(1, dtype=int)
    return None if pair is None else _join(*pair, one, one)


def _join(a: Array, b: Array, c: Array, d: Array) -> Array:
    """Base sequences have aperiodic autocorrelations that cancel, and so do (a, ±c) and (b, ±d)."""
    return np.array([np.append(a, c), np.append(a, -c), np.append(b, d), np.append(b, -d)])


def _golay_pair(length: int) -> tuple[Array, Array] | None:
    """Two sequences whose aperiodic autocorrelations cancel, by Turyn's product of shorter pairs."""
    if length <= 1:
        return (np.ones(1, dtype=int),) * 2 if length else None
    a, b = np.array(_GOLAY_TEN if length % 10 == 0 else ((1, 1), (1, -1)))
    if length % 2 or (pair := _golay_pair(length // len(a))) is None:
        return None
    plus, minus = (pair[0] + pair[1]) // 2, (pair[0] - pair[1]) // 2
    return np.kron(a, plus) + np.kron(b[::-1], minus), np.kron(b, plus) - np.kron(a[::-1], minus)
