"""The default number of threads, under mock control groups."""

import os

import pytest

from tagfmt.io import threads
from tagfmt.io.cpu_quota import cpu_quota

V1 = "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\n0::/"


def v1_files(group, quota):
    folder = f"cpu,cpuacct/{group}"
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100000}


CASES = {
    "a container": ("0::/", {"cpu.max": "200000 100000"}, 2),
    "part of a core": ("0::/", {"cpu.max": "10000 100000"}, 1),
    "rounded up": ("0::/", {"cpu.max": "125000 50000"}, 3),
    "no limit": ("0::/a", {"a/cpu.max": "max 100000"}, None),
    "a parent's": ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "300000 100000"}, 3),
    "the least": ("0::/a/b:c", {"a/b:c/cpu.max": "2 1", "a/cpu.max": "5 1", "cpu.max": "4 1"}, 2),
    "a sibling's": ("0::/a", {"b/cpu.max": "100000 100000"}, None),
    "unreadable": ("0::/a", {"a/cpu.max": "", "cpu.max": "1 0"}, None),
    "version 1": (V1, v1_files("docker/abc", 400000), 4),
    "version 1, mounted at its own group": (V1, v1_files("", 150000), 2),
    "version 1, no limit": (V1, v1_files("docker/abc", -1), None),
}


@pytest.mark.parametrize(("groups", "limits", "cores"), CASES.values(), ids=CASES)
def test_the_quota_in_cores(tmp_path, groups, limits, cores):
    files = {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert cpu_quota(str(tmp_path)) == cores


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cpu_quota(str(tmp_path)) is None


@pytest.mark.parametrize(
    ("cores", "quota", "expected"), [(64, 3, 3), (2, 3, 2), (64, 20, 8), (6, None, 6)]
)
def test_threads_are_the_least_of_cores_quota_and_eight(monkeypatch, cores, quota, expected):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores), raising=False)
    monkeypatch.setattr(threads, "cpu_quota", lambda: quota)
    assert threads.default_threads() == expected
