"""How much processor time Linux's control groups allow, as a container's --cpus sets it."""

from collections.abc import Iterator
from contextlib import suppress
from os.path import dirname


def cpu_quota(root: str = "") -> int | None:
    """In cores, rounded up; None if there is no limit. /proc and /sys are sought under `root`."""
    try:
        memberships = _read(f"{root}/proc/self/cgroup").splitlines()
    except OSError:
        return None
    return min((cores for line in memberships for cores in _quotas(line, root)), default=None)


def _quotas(membership: str, root: str) -> Iterator[int]:
    """A group is held to its parents' limits too."""
    _, controllers, group = membership.split(":", 2)
    if controllers and "cpu" not in controllers.split(","):
        return
    read_limit = _version_1_limit if controllers else _version_2_limit
    for each in _lineage(group):
        # A container's own group may be mounted as the top one, and then its path is not there.
        with suppress(OSError, ValueError):
            quota, period = map(int, read_limit(f"{root}/sys/fs/cgroup/{controllers}/{each}"))
            if quota > 0 and period > 0:
                yield -(-quota // period)


def _lineage(group: str) -> Iterator[str]:
    yield group
    while group != (group := dirname(group)):
        yield group


def _version_2_limit(folder: str) -> list[str]:
    """The quota is "max" where there is none."""
    return _read(f"{folder}/cpu.max").split()


def _version_1_limit(folder: str) -> list[str]:
    """The quota is -1 where there is none."""
    return [_read(f"{folder}/cpu.cfs_{name}_us") for name in ("quota", "period")]


def _read(path: str) -> str:
    with open(path, errors="surrogateescape") as file:
        return file.read()
