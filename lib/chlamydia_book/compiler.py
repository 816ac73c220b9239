"""JAX, set to 64-bit numbers and to keep compiled code on disk. Import it from here."""

import os
import warnings
from importlib.metadata import version

from chlamydia_book.locations import cache_folder

# XLA logs harmless remarks on cached code to stderr, where they would land in a notebook.
os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
# The arrays are small: handing them between threads takes longer than the arithmetic.
os.environ.setdefault("PJRT_NPROC", "1")
# The older code generator compiles and runs such arrays faster. XLA aborts on a flag that it
# does not know, so the flag is set only for the release on which it was tried.
if version("jaxlib") == "0.10.2":
    os.environ.setdefault("XLA_FLAGS", "--xla_cpu_use_fusion_emitters=false")
# NumPyro imports a progress bar that asks for widgets; no chapter shows one.
warnings.filterwarnings("ignore", message="IProgress not found")
# Two chapters may race for one cache entry, or the cache be read-only: JAX then recompiles.
warnings.filterwarnings("ignore", message="Error (reading|writing) persistent compilation")

import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)
jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_compilation_cache_dir", str(cache_folder() / "compiled"))
jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.1)

__all__ = ["jax", "jnp"]
