"""The environment in which the package starts a program.

Python may itself run under mpirun or srun, as in a notebook on a cluster or an mpi4py task farm. A child that
inherited the launcher's variables would take itself for that rank, and fail in MPI_Init.
"""
import re
from collections.abc import Mapping

# Allow more ranks than cores. Open MPI 4 reads the first, and Open MPI 5 the second.
_MPI_DEFAULTS = {"OMPI_MCA_rmaps_base_oversubscribe": "1", "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
# Any of these shows that this process is a rank. The list is that of has_mpi_launcher() in src/platform/launcher.cpp.
_RANK_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD", "PALS_RANKID", "MV2_COMM_WORLD_SIZE")
# What launchers set for a rank. The user's own settings, such as OMPI_MCA_btl, do not match.
_SET_BY_LAUNCHER = re.compile(r"""
    OMPI_(?!MCA_|ALLOW_RUN_AS_ROOT) | OMPI_MCA_(ess|orte_|pmix$|initial_wdir|shmem_RUNTIME|num_procs|cpu_type)
    | PMIX_(?!MCA_) | PRTE_LAUNCHED | PMI_ | PALS_ | MV2_COMM_WORLD_ | MPI_LOCAL""", re.VERBOSE)


def child_environment(environment: Mapping[str, str], has_launcher: bool) -> dict[str, str]:
    """Return the environment for a job of its own.

    :param environment: This process's environment.
    :param has_launcher: Whether the child is a launcher, and not the program itself.
    """
    child = _MPI_DEFAULTS | dict(environment)
    child.pop("MG_EXIT_FILE", None)  # belongs to an enclosing watchdog
    is_rank = any(name in child for name in _RANK_VARIABLES)
    if is_rank:
        child = {name: value for name, value in child.items() if not _SET_BY_LAUNCHER.match(name)}
    is_task = any(name in child for name in ("SLURM_STEP_ID", "SLURM_STEPID", "SLURM_STEP_NUM_TASKS"))
    if not has_launcher and (is_task or is_rank):
        # As under `srun -n 1`. SLURM's other variables stay, since they give the deadline and the cores.
        child |= {"SLURM_PROCID": "0", "SLURM_NTASKS": "1", "SLURM_STEP_NUM_TASKS": "1"}
    return child
