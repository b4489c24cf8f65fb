#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's opponent: (1,1,1,1) on 19 cells in tuned NumPy, as a researcher would write it.

It does the work of `netmimo-bin-rate --scheme=1,1,1,1 --load=21` and prints the same net rate.
All arrays are complex64, and every product is one batched BLAS or LAPACK call.
"""

import argparse

import numpy as np
from numpy.typing import NDArray

CELLS, ANTENNAS, LOAD, BLOCK_LENGTH = 19, 50, 21, 84
LOCATION = 1200 + 520j


def make_gains() -> NDArray[np.float32]:
    """Return the gains by site, cell and pilot, from the nearest wrap-around image."""
    spacing, turn = 1600 * np.sqrt(3), np.exp(1j * np.pi / 3)
    lattice = np.array([i + j * turn for i in range(-2, 3) for j in range(-2, 3)])
    sites = spacing * lattice[np.abs(lattice) < 2.1]
    images = spacing * (3 + 2 * turn) * np.append(turn ** np.arange(6), 0)
    users = sites[:, None] + LOCATION * turn ** (2 * np.arange(LOAD))
    distances = np.abs(users[None, ..., None] - sites[:, None, None, None] - images).min(axis=-1)
    return np.asarray(1e6 / (1 + (distances / 100) ** 3.8), dtype=np.float32)


def draw(random: np.random.Generator, *shape: int) -> NDArray[np.complex64]:
    """Draw circular Gaussians of variance 2; the callers fold the half into their scales."""
    return random.standard_normal((*shape[:-1], 2 * shape[-1]), np.float32).view(np.complex64)


def simulate(blocks: int) -> float:
    random = np.random.Generator(np.random.SFC64(1))
    scales = np.sqrt(make_gains() / 2)[..., None]
    cells, pilots = np.arange(CELLS)[:, None], np.arange(LOAD)
    bits = 0.0
    for _ in range(blocks):
        channels = draw(random, CELLS, CELLS, LOAD, ANTENNAS)
        channels.view(np.float32)[...] *= scales
        # The MMSE estimates are multiples of what was heard, and give the same unit beams.
        heard = channels.sum(axis=1) + draw(random, CELLS, LOAD, ANTENNAS) * (2 * LOAD) ** -0.5
        beams = np.linalg.solve(heard @ heard.conj().transpose(0, 2, 1), heard)
        beams /= np.linalg.norm(beams, axis=2, keepdims=True)
        amplitudes = channels.reshape(CELLS, -1, ANTENNAS) @ beams.conj().transpose(0, 2, 1)
        powers = (amplitudes.real**2 + amplitudes.imag**2).reshape(CELLS, CELLS, LOAD, LOAD)
        signal = powers[cells, cells, pilots, pilots]
        total = powers.sum(axis=0) @ np.ones(LOAD, np.float32)
        bits += float(np.log2(1 + signal / (LOAD + total - signal)).sum())
    return (1 - LOAD / BLOCK_LENGTH) * bits / blocks / CELLS


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=100)
    print(f"simulated\n{simulate(parser.parse_args().blocks)}")
