"""The default memory limit, on mock trees of /proc and /sys."""

import os

import pytest

from gmckp.solving.machine import default_memory

MB = 2**20
NO_V1_LIMIT = 9223372036854771712
V1, V2 = "sys/fs/cgroup/memory", "sys/fs/cgroup"


def mount(kind, folder, top="/"):
    return f"36 32 0:33 {top} /{folder} rw,relatime shared:9 - {kind} cgroup rw\n"


def memory_under(root, cgroup, mounts, files):
    for name, text in ({"proc/self/cgroup": cgroup, "proc/self/mountinfo": mounts} | files).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")
    return default_memory(root)


@pytest.mark.parametrize("tightest", ["", "/jobs", "/jobs/a:7"])
@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize(
    ("kind", "line", "folder", "file", "loose"),
    [
        ("cgroup", "5:pids:/other\n4:cpu,memory:", V1, "memory.limit_in_bytes", NO_V1_LIMIT),
        ("cgroup2", "0::", V2, "memory.max", "max"),
        ("cgroup2", "0::", V2, "memory.max", 800 * MB),
    ],
)
def test_the_tightest_group_above_the_process_binds(
    tmp_path, kind, line, folder, file, loose, listed, tightest
):
    files = {f"{folder}{level}/{file}": loose for level in ("", "/jobs", "/jobs/a:7")}
    files |= {f"{folder}{tightest}/{file}": 400 * MB, f"{folder}/other/{file}": MB}
    mounts = mount(kind, folder) if listed else ""
    assert memory_under(tmp_path, f"{line}/jobs/a:7", mounts, files) == 100 * MB


def test_a_container_sees_only_its_branch_wherever_that_is_mounted(tmp_path):
    mounts = mount("cgroup", r"my\040groups", top="/docker/abc")
    files = {
        "my groups/memory.limit_in_bytes": 800 * MB,
        "my groups/job/memory.limit_in_bytes": 400 * MB,
    }
    assert memory_under(tmp_path, "4:memory:/docker/abc/job", mounts, files) == 100 * MB


def test_a_group_outside_the_mounted_branch_leaves_the_limit_at_its_top(tmp_path):
    mounts, files = mount("cgroup2", V2, top="/pod"), {f"{V2}/memory.max": 400 * MB}
    assert memory_under(tmp_path, "0::/", mounts, files) == 100 * MB


@pytest.mark.parametrize(("pages", "expected"), [(2**18, 256 * MB), (2**28, 4096 * MB)])
def test_with_no_groups_it_is_a_quarter_of_the_machine_up_to_a_ceiling(
    tmp_path, monkeypatch, pages, expected
):
    monkeypatch.setattr(os, "sysconf", {"SC_PAGE_SIZE": 4096, "SC_PHYS_PAGES": pages}.get)
    assert default_memory(tmp_path) == expected
