"""Finds mg_ensemble and mg_analyze, and runs them as child processes that can be interrupted."""
import contextlib
import os
import selectors
import shutil
import signal
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from .environment import child_environment
from .files import InputError
from .transcript import Transcript, is_watched

_BAD_INPUT, _STOPPED = 2, 75
_BINDING_VARIABLES = ("OMPI_MCA_hwloc_base_binding_policy", "PRTE_MCA_hwloc_default_binding_policy")


class ProgramError(RuntimeError):
    """A program is missing, or has failed for a reason other than its input."""


class Stopped(ProgramError):
    """The job has reached its time limit or received a signal. Repeat the call to resume it."""


def find_program(name: str | os.PathLike[str]) -> str:
    """Return the absolute path of a program.

    :param name: A path, or a bare name. A name is looked for in the folder ``MG_BIN`` if that is set, and otherwise
        beside this package and on ``PATH``.
    :raises ProgramError: If there is no such program.
    """
    name = os.path.expanduser(name)
    if os.path.dirname(name):
        folders: list[str | None] = [None]
    elif os.environ.get("MG_BIN"):
        folders = [os.path.expanduser(os.environ["MG_BIN"])]
    else:
        # In a build folder, in a checkout, or in a prefix under share/ or lib/.
        above = Path(__file__).absolute().parents
        folders = [str(above[up] / tail) for up, tail in ((2, "bin"), (3, "build/bin"), (4, "bin")) if up < len(above)]
        folders.append(None)
    for folder in folders:
        if found := shutil.which(name, path=folder):
            return os.path.abspath(found)
    if os.path.dirname(name):
        raise ProgramError(f"there is no program {name}")
    where = f"in MG_BIN, {folders[0]}" if len(folders) == 1 else "beside this package or on the path"
    raise ProgramError(f"there is no program {name} {where}. The Python package does not bring it: build "
                       "it with tools/quickstart in the project's checkout, or install it as docs/install.md "
                       "describes, and set MG_BIN to the folder that has it")


def launcher_for(ranks: int, launcher: Sequence[str] | None = None) -> list[str]:
    """Return the words that start a program on this many ranks: none for one rank, which needs no MPI.

    :param ranks: The number of ranks.
    :param launcher: The user's own launcher, which is returned instead if it is given.
    """
    if isinstance(launcher, str):
        raise InputError(f"launcher: give the words of the command as a list, such as {launcher.split()}")
    if launcher:
        return [os.path.expanduser(launcher[0]), *launcher[1:]]
    if isinstance(ranks, bool) or ranks != int(ranks) or ranks < 1:
        raise InputError(f"ranks: {ranks!r} is not a whole number of at least 1")
    if ranks == 1:
        return []
    if not (mpirun := shutil.which("mpirun") or shutil.which("mpiexec")):
        raise ProgramError("there is no mpirun on the path. Install Open MPI (Debian: openmpi-bin) or load its "
                           "module, name another launcher, or pass ranks=1")
    # Open MPI would pin the ranks of every job to the same first cores.
    binding = [] if any(name in os.environ for name in _BINDING_VARIABLES) else ["--bind-to", "none"]
    return [mpirun, *binding, "-n", str(int(ranks))]


def _watchdog(status_folder: str) -> list[str]:
    """The words that put a launcher under mg_watchdog. An own game may be used where that is not installed."""
    try:
        return [find_program("mg_watchdog"), "--status-dir", status_folder]
    except ProgramError:
        return []


def _start(command: Sequence[str], stderr: int, has_launcher: bool) -> subprocess.Popen[bytes]:
    """Start it in a new session, since mpirun would answer Ctrl-C by killing the ranks before they can save."""
    try:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=stderr,
                                env=child_environment(os.environ, has_launcher), start_new_session=True)
    except (OSError, ValueError) as error:
        raise ProgramError(f"cannot start {command[0]}: {error}") from error


@contextlib.contextmanager
def _stopped_if_python_dies(process: subprocess.Popen[bytes]) -> Iterator[None]:
    """A shell waits on a pipe, which closes if Python dies, as when a notebook's kernel is restarted. It then sends
    SIGUSR1, the one signal that every launcher forwards. Unlike preexec_fn, this is safe with threads."""
    with subprocess.Popen(["/bin/sh", "-c", f"read -r line || kill -USR1 {process.pid}"], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True) as guard:
        try:
            yield
        finally:
            guard.kill()


def _read_until_exit(process: subprocess.Popen[bytes], stderr: int, transcript: Transcript) -> None:
    assert process.stdout
    with selectors.PollSelector() as selector:  # select() fails on descriptors above 1,023
        selector.register(process.stdout, selectors.EVENT_READ, transcript.take_output)
        selector.register(stderr, selectors.EVENT_READ, transcript.take_messages)
        while selector.get_map():
            ready = selector.select(0.3)
            for stream, _ in ready:
                chunk = b""
                with contextlib.suppress(OSError):  # a terminal reports its end as an error
                    chunk = os.read(stream.fd, 1 << 16)
                stream.data(chunk)
                if not chunk:
                    selector.unregister(stream.fd)
            if not ready:
                transcript.end_message()
                if process.poll() is not None:  # a process that it left behind may keep the pipes open
                    break
    process.wait()


def _stop(process: subprocess.Popen[bytes], stderr: int, transcript: Transcript, kill_signal: int) -> None:
    """Ask the job to save and stop. A second interrupt sends `kill_signal`."""
    transcript.warns = False
    process.send_signal(signal.SIGUSR1)
    try:
        _read_until_exit(process, stderr, transcript)
    except KeyboardInterrupt:
        process.send_signal(kill_signal)
        process.wait()


def call(program: str, arguments: Sequence[str], launcher: Sequence[str] = (), progress: bool = True,
         status_folder: str = ".") -> str:
    """Run a program without a shell, and return its standard output.

    :param program: The path of the program.
    :param arguments: Its arguments.
    :param launcher: The words that start it on several ranks. They are run under ``mg_watchdog``.
    :param progress: Whether to show the program's progress.
    :param status_folder: A folder that rank 0 can write to, for the watchdog's status file.
    """
    transcript = Transcript(progress)
    watchdog = _watchdog(status_folder) if launcher else []
    # The programs draw their bar only on a terminal.
    reader, writer = os.openpty() if progress and is_watched() and os.path.exists("/dev/ptmx") else os.pipe()
    with contextlib.ExitStack() as cleanup:
        cleanup.callback(os.close, reader)
        try:
            process = cleanup.enter_context(_start([*watchdog, *launcher, program, *arguments], writer, bool(launcher)))
        finally:
            os.close(writer)
        try:
            cleanup.enter_context(_stopped_if_python_dies(process))
            _read_until_exit(process, reader, transcript)
        except BaseException:
            _stop(process, reader, transcript, signal.SIGQUIT if watchdog else signal.SIGTERM)
            raise
        finally:
            transcript.finish()
    if process.returncode == 0:
        return transcript.output
    if process.returncode == _BAD_INPUT and transcript.error:
        raise InputError(transcript.error)
    if process.returncode == _STOPPED:
        raise Stopped(transcript.stop or transcript.other)
    raise ProgramError(transcript.error or f"{program} ended with code {process.returncode}\n{transcript.other}")
