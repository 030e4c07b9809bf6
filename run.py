"""Set up phmlens in .venv and start it. Needs only Python 3.11 to 3.14.

python run.py [OPTIONS]        open the dashboard (options as for `phmlens`)
python run.py test [OPTIONS]   run the tests (options as for pytest)
python run.py check            run ruff, mypy and import-linter
python run.py docs             rewrite the generated tables in docs/
"""

import hashlib
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
NEWEST_TESTED = (3, 14)
CHECKS = (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports",))


def succeeds(*command: object, quiet: bool = False) -> bool:
    """Run a command, and say whether it could be started and ended well."""
    try:
        return subprocess.run([str(part) for part in command], capture_output=quiet).returncode == 0
    except OSError:
        return False


def packages(requirements: str) -> "list[object]":
    """pip's arguments for the tested versions or, where those have no wheels, for the ranges in pyproject.toml."""
    if sys.version_info[:2] <= NEWEST_TESTED and (sys.platform, platform.machine()) != ("darwin", "x86_64"):
        return ["-r", ROOT / requirements]
    import tomllib  # not at the top, where an older Python would stop

    print("The tested versions have no wheels for this Python or machine, so others are taken.", flush=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if requirements == "requirements.txt":
        return ["--prefer-binary", *project["dependencies"]]
    tools = [line for line in (ROOT / requirements).read_text(encoding="utf-8").splitlines() if line[:1].isalpha()]
    return ["--prefer-binary", *project["dependencies"], *project["optional-dependencies"]["cluster"], *tools]


def set_up(requirements: str) -> None:
    """Install the requirements, unless this environment already holds exactly these."""
    lists = b"".join(path.read_bytes() for path in sorted(ROOT.glob("requirements*.txt")))
    digest = hashlib.sha256(lists).hexdigest()
    stamp = ENVIRONMENT / (requirements + ".installed")
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    has_pip = succeeds(PYTHON, "-m", "pip", "--version", quiet=True)
    if not has_pip and not succeeds(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit("Could not create .venv. On Debian or Ubuntu, install python3-venv and try again.")
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", *packages(requirements)):
        remedy = "If it could not connect, check the network and try again."
        if sys.version_info[:2] > NEWEST_TESTED:
            remedy += " Some packages have no wheel for this Python yet: delete .venv and use Python 3.11 to 3.14."
        sys.exit("The installation failed; pip's message is above. " + remedy)
    stamp.write_text(digest)


def main(arguments: "list[str]") -> int:
    """Do what the arguments ask, and return the exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python must get a sentence
        sys.exit("phmlens needs Python 3.11 or later, and this is " + sys.version.split()[0] + ".")
    if arguments == ["check"]:
        set_up("requirements-dev.txt")
        os.chdir(ROOT)
        return [succeeds(PYTHON.parent / tool, *options) for tool, *options in CHECKS].count(False)
    if arguments[:1] == ["test"]:
        set_up("requirements-dev.txt")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *arguments[1:]]
    else:
        set_up("requirements.txt")
        os.environ["PYTHONPATH"] = str(ROOT)
        command = [str(PYTHON), "-P", "-m", *(["docs.regenerate"] if arguments == ["docs"] else ["engine", *arguments])]
    if os.name != "nt":
        os.execv(command[0], command)  # so that a signal to this process stops the server
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
