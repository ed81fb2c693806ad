"""The settings with which XLA compiles. Every program that users get goes through here.

A setting that is not XLA's default is used only on a release of JAX on which ``make check`` has
passed with it. Two have failed: 512-bit vectors miscompile ``arctan``, and the older code generator
has given wrong gradients.
"""

import os
import re
from functools import cache
from typing import Any

import jax
import jaxlib

#: By release of JAX, the back-end options for a CPU. Multi-output fusion joins kernels that share
#: their operands, which halves the time to compile. The older code generator aborts on some of
#: those kernels, and XLA would still use it for tiny loops.
CHECKED = {
    "0.10.2": {
        "xla_cpu_use_multi_output_fusion": "true",
        "xla_cpu_small_while_loop_byte_threshold": "0",
    }
}

#: Flags that change the generated code. Our options have not been checked together with any.
_CODE_FLAGS = re.compile(r"xla_(cpu|backend|llvm|disable|enable)_")
_EXTRA = "xla_backend_extra_options"
#: The numbers of the fields that lead from XLA's CompileOptionsProto to that map.
_FIELDS = {"executable_build_options": 3, "debug_options": 3, _EXTRA: 500}


def tuning(platform: str) -> dict[str, str]:
    """The options that this machine gets. ``SHELLSWEEP_TUNING=off`` leaves XLA's defaults."""
    declined = os.environ.get("SHELLSWEEP_TUNING") == "off"
    if platform != "cpu" or declined or _CODE_FLAGS.search(os.environ.get("XLA_FLAGS", "")):
        return {}
    return CHECKED.get(jax.__version__, {}) if jaxlib.__version__ == jax.__version__ else {}


def compile_lowered(lowered: Any, options: dict[str, str]) -> Any:
    """Compile a lowered function with the back-end `options` of `tuning`, or with none."""
    if not options:
        return lowered.compile()
    _teach_jax()
    return lowered.compile({_EXTRA: tuple(options.items())})


@cache
def _teach_jax() -> None:
    """Let one compilation take back-end options.

    JAX takes them only from ``XLA_FLAGS``, which would change the caller's own programs too. This
    reaches into the releases in `CHECKED`, and does nothing to a compilation that is not ours.
    """
    from jax._src import compiler

    usual: Any = compiler.get_compile_options

    def with_extra(*arguments: Any, **named: Any) -> Any:
        overrides = dict(named.get("env_options_overrides") or {})
        if not isinstance(extra := overrides.pop(_EXTRA, None), tuple):
            return usual(*arguments, **named)
        options = usual(*arguments, **named | {"env_options_overrides": overrides})
        # Protocol buffers that are written one after another are read as their union.
        return options.ParseFromString(options.SerializeAsString() + b"".join(map(_entry, extra)))

    compiler.get_compile_options = with_extra


def _entry(option: tuple[str, str]) -> bytes:
    """A CompileOptionsProto that holds one back-end option."""
    message = _field(1, option[0].encode()) + _field(2, option[1].encode())
    for number in reversed(_FIELDS.values()):
        message = _field(number, message)
    return message


def _field(number: int, content: bytes) -> bytes:
    def varint(value: int) -> bytes:
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)

    return varint(number << 3 | 2) + varint(len(content)) + content
