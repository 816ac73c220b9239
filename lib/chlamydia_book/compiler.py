"""JAX, set to 64-bit numbers and to keep compiled code on disk. Import it from here."""

import os
import warnings
import zlib
from importlib.metadata import version
from pathlib import Path

from chlamydia_book.locations import cache_folder

# XLA logs harmless remarks on cached code to stderr, where they would land in a notebook.
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
# XLA runs long calls in a pool of its own, so two can go on at once only if that has two threads.
# More would cost more in handing small arrays about than they gained. The number is not that of
# the cores, so that no result can depend on those.
os.environ.setdefault("PJRT_NPROC", "2")
_FLAGS = (
    # The older code generator compiles and runs small arrays faster.
    "--xla_cpu_use_fusion_emitters=false",
    # A loop over such arrays is several times faster as one piece of machine code.
    "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=65536",
    # The threads are for separate calls, not for sharing out one.
    "--xla_cpu_enable_concurrency_optimized_scheduler=false",
    "--xla_cpu_multi_thread_eigen=false",
    "--xla_disable_hlo_passes=cpu-parallel-task-assigner",
)
# XLA aborts on a flag that it does not know, so they are set only where they were tried.
if version("jaxlib") == "0.10.2":
    os.environ.setdefault("XLA_FLAGS", " ".join(_FLAGS))
# NumPyro imports a progress bar that asks for widgets; no chapter shows one.
warnings.filterwarnings("ignore", message="IProgress not found")
# The cache may be read-only, or the disk full: JAX then compiles again.
warnings.filterwarnings("ignore", message="Error (reading|writing) persistent compilation")

import jax
import jax.numpy as jnp
from jax._src import compilation_cache


class CheckedCache:
    """Compiled code on disk, each entry with its checksum.

    JAX's own store never replaces an entry, so one that a kill cut short would be unreadable,
    and compiled again, in every later run. Here it counts as absent, and is written anew.
    """

    def __init__(self, folder: str) -> None:
        self._path = Path(folder)

    def get(self, key: str) -> bytes | None:
        """The entry, if it is there and whole."""
        try:
            stored = (self._path / key).read_bytes()
        except OSError:
            return None
        code = stored[4:]
        return code if code and stored[:4] == _checksum(code) else None

    def put(self, key: str, code: bytes) -> None:
        """Store an entry."""
        self._path.mkdir(parents=True, exist_ok=True)
        (self._path / key).write_bytes(_checksum(code) + code)


def _checksum(code: bytes) -> bytes:
    return zlib.crc32(code).to_bytes(4)


# JAX has no public way to choose the store.
vars(compilation_cache)["get_file_cache"] = lambda folder: (CheckedCache(folder), folder)

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_platforms", "cpu")
# A short call then runs in the thread that makes it, and need not queue.
jax.config.update("jax_cpu_enable_async_dispatch", False)
jax.config.update("jax_compilation_cache_dir", str(cache_folder() / "compiled"))
jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.1)

__all__ = ["jax", "jnp"]
