"""Compiles for GPUs that are not there: ``make check-gpu``, or ``make check-gpu ONLY="NAME ..."``.

Every model's sweep of its default outputs, and every config's sizing, is compiled by XLA for an
A100 and a V100, in the blocks that those cards would get. That shows that they compile, and what
they would ask of the card. It shows neither results nor speed.

A loop *waits* if its number of turns depends on data, so that the host must read its test at every
turn. The check fails if a program does not compile, or if its arguments, results and scratch
together need over half of the memory that JAX takes on the card.
"""

import multiprocessing
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple
from unittest.mock import patch

import jax
from jax.experimental import topologies

from benchmarks.float32_errors import around_example
from shellsweep.kernels.contract.registry import all_models
from shellsweep.sweeps.engine import program
from shellsweep.sweeps.engine.machine import Device, usable_cores
from shellsweep.sweeps.running.chunks import ChunkRunner
from shellsweep.sweeps.study.study import load_study

CONFIGS = Path(__file__).parents[1] / "configs"
#: JAX takes this share of a card's memory, and a program may need this share of that.
RESERVED, ALLOWED = 0.75, 0.5


class Card(NamedTuple):
    """The figures that differ between cards, from XLA's own descriptions. Sizes are in KiB."""

    generation: int
    cores: int
    gigahertz: float
    memory_bytes: int
    bytes_per_second: int
    cache: int
    shared_per_core: int
    shared_per_block: int

    def target(self) -> str:
        """As the text of a GpuTargetConfigProto."""
        fields = {
            "core_count": self.cores,
            "clock_rate_ghz": self.gigahertz,
            "device_memory_size": self.memory_bytes,
            "memory_bandwidth": self.bytes_per_second,
            "l2_cache_size": 1024 * self.cache,
            "shared_memory_per_core": 1024 * self.shared_per_core,
            "shared_memory_per_block_optin": 1024 * self.shared_per_block,
            "shared_memory_per_block": 1024 * 48,
            "fpus_per_core": 64,
            "threads_per_warp": 32,
            "threads_per_block_limit": 1024,
            "threads_per_core_limit": 2048,
            "registers_per_core_limit": 2**16,
            "registers_per_block_limit": 2**16,
            "block_dim_limit_x": 2**31 - 1,
            "block_dim_limit_y": 2**16 - 1,
            "block_dim_limit_z": 2**16 - 1,
            "cuda_compute_capability": f"{{ major: {self.generation} }}",
        }
        listed = " ".join(f"{name}: {value}" for name, value in fields.items())
        return (
            f'gpu_device_info {{ {listed} }} platform_name: "CUDA" dnn_version_info {{ major: 9 }}'
        )


CARDS = {
    "A100": Card(8, 108, 1.11, 79_050_250_240, 2_039_000_000_000, 40_960, 164, 163),
    "V100": Card(7, 80, 1.53, 16_935_682_048, 898_048_000_000, 6_144, 96, 96),
}


class Cost(NamedTuple):
    """What one program asks of a card. Memory is in bytes."""

    what: str
    block: int
    kernels: int
    loops: int
    waiting: int
    scratch: int
    memory: int


def compile_study(source: Any, card: Card) -> list[Cost]:
    """Compile the very programs that a run on the card would."""
    jax.devices()  # which loads the plug-in for CUDA
    topology = topologies.get_topology_desc(
        platform="cuda", target_config=card.target(), topology="1x1x1"
    )
    placed, costs = jax.sharding.SingleDeviceSharding(topology.devices[0]), []

    def compile_only(make_recipe: Any, identity: object, device: Device, what: str) -> Any:
        recipe = make_recipe()
        arguments = jax.tree.map(
            lambda like: jax.ShapeDtypeStruct(like.shape, like.dtype, sharding=placed),
            recipe.arguments,
        )
        compiled = program.lower(recipe._replace(arguments=arguments)).compile()
        block = recipe.notes.get("block") or recipe.notes.get("lanes") or 0
        costs.append(Cost(what, block, *_counts(compiled.as_text()), *_bytes(compiled)))
        return program.Program(None, recipe.notes, "")

    limit = {"bytes_limit": int(RESERVED * card.memory_bytes)}
    with patch.object(program, "_find_or_compile", compile_only):
        ChunkRunner(
            load_study(source), Device(SimpleNamespace(platform="gpu", memory_stats=lambda: limit))
        )
    return sorted(costs)


def _counts(text: str) -> tuple[int, int, int]:
    loops = re.findall(r" while\(.*", text)
    waiting = sum("known_trip_count" not in loop for loop in loops)
    return len(re.findall(r" (?:fusion|custom-call)\(", text)), len(loops), waiting


def _bytes(compiled: Any) -> tuple[int, int]:
    used = compiled.memory_analysis()
    passed = used.argument_size_in_bytes + used.output_size_in_bytes - used.alias_size_in_bytes
    return used.temp_size_in_bytes, used.temp_size_in_bytes + passed


def studies() -> dict[str, Any]:
    found: dict[str, Any] = {name: around_example(model) for name, model in all_models().items()}
    return found | {
        path.name: path for path in sorted(CONFIGS.glob("*.toml")) if load_study(path).goal
    }


def main() -> None:
    known, failures = studies(), []
    jobs = list(product(sys.argv[1:] or known, CARDS))
    print("| Study | Program | Card | Block | Kernels | Loops | Waiting | Scratch, MB | Memory |")
    print("|---|---|---|--:|--:|--:|--:|--:|--:|", flush=True)
    with ProcessPoolExecutor(usable_cores(), multiprocessing.get_context("spawn")) as pool:
        futures = [pool.submit(compile_study, known[name], CARDS[card]) for name, card in jobs]
        for (name, card), future in zip(jobs, futures, strict=True):
            if error := future.exception():
                failures.append(f"{name} on the {card}: {error!r:.300}")
                continue
            for cost in future.result():
                share = cost.memory / (RESERVED * CARDS[card].memory_bytes)
                cells = (
                    name,
                    cost.what,
                    card,
                    cost.block or "",
                    *cost[2:5],
                    f"{cost.scratch / 1e6:,.0f}",
                )
                print("|", " | ".join(map(str, cells)), f"| {100 * share:.1f} % |", flush=True)
                if share > ALLOWED:
                    failures.append(f"{name} on the {card}: needs {share:.0%} of its memory")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
