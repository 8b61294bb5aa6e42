"""Where a result goes, and what becomes of the file that was there."""

import gzip
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path

import pytest

CAMPUS = "data/campus.csv"
QUICK = "design", CAMPUS, "--weights", "uniform"
NOBODY = 65534


@pytest.mark.parametrize("stream", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"])
def test_a_stream_is_added_to(edgetune, stream):
    Path("log").write_text("earlier\n")
    solve = "solve", CAMPUS, "--data", "data/campus-readings.csv", "--trace"
    for job in (("generate", "path", "3", "-o"), solve, (*QUICK, "-o")):
        with open("log", "a") as log:
            subprocess.run([edgetune.path, *job, stream], stdout=log, check=True)
    text = Path("log").read_text()
    assert text.startswith("earlier\n0 1\n1 2\n3 nodes, 2 edges\niteration,error\n")
    assert "edgetune-design" in text


def test_a_named_pipe_stays_one(edgetune):
    os.mkfifo("pipe.json")
    texts = []
    reader = threading.Thread(target=lambda: texts.append(Path("pipe.json").read_text()))
    reader.start()
    edgetune(*QUICK, "-o", "pipe.json")
    reader.join()
    assert json.loads(texts[0])["version"] == 1 and Path("pipe.json").is_fifo()


def test_a_replaced_file_keeps_its_mode_and_links(edgetune):
    for name in ("alone.json", "first.json"):
        Path(name).write_text("old" * 10_000)
        os.chmod(name, 0o640)
    os.link("first.json", "second.json")
    os.symlink("alone.json", "link.json")
    for name in ("link.json", "first.json"):
        edgetune(*QUICK, "-o", name)
    assert Path("link.json").is_symlink()
    assert Path("second.json").read_text() == Path("alone.json").read_text()
    assert json.loads(Path("second.json").read_text())["version"] == 1
    assert {os.stat(name).st_mode & 0o777 for name in ("alone.json", "second.json")} == {0o640}


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")
def test_another_users_file(edgetune):
    Path("theirs.json").touch()
    os.chown("theirs.json", NOBODY, NOBODY)
    edgetune(*QUICK, "-o", "theirs.json")
    assert os.stat("theirs.json").st_uid == NOBODY

    with tempfile.TemporaryDirectory() as sticky:
        os.chmod(sticky, 0o1777)
        program, network = (shutil.copy(path, sticky) for path in (edgetune.path, CAMPUS))
        shared = Path(sticky, "roots.json")
        shared.touch()
        shared.chmod(0o666)
        subprocess.run([program, "design", network, "-o", shared], user=NOBODY, check=True)
        assert json.loads(shared.read_text())["version"] == 1 and shared.stat().st_uid == 0


def test_a_result_outlives_its_folder(edgetune, tmp_path):
    os.mkdir("gone")
    os.mkfifo("network.txt")

    def feed():
        with open("network.txt", "w") as pipe:  # It opens once the output has been checked.
            os.rmdir("gone")
            pipe.write("a b\nb c\n")

    threading.Thread(target=feed).start()
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    message = edgetune.refusal("design", "network.txt", "-o", "gone/design.json", env=environment)
    saved = re.search("the result is in (.*)", message)[1]
    assert json.loads(Path(saved).read_text())["nodes"] == ["a", "b", "c"]


def test_the_name_says_how_a_network_is_written(edgetune):
    for name in ("a.csv", "a.gz", "a.tsv.gz"):
        edgetune("generate", "path", 3, "-o", name)
        assert edgetune("info", name)["edges"] == 2
    assert Path("a.csv").read_text() == "source,target\n0,1\n1,2\n"
    assert gzip.decompress(Path("a.gz").read_bytes()) == b"0 1\n1 2\n"
    assert gzip.decompress(Path("a.tsv.gz").read_bytes()).startswith(b"source\ttarget\n")


@pytest.mark.parametrize("page", ["./s.json", "data/../s.json", "link.html", "folder/s.json"])
def test_the_page_does_not_replace_the_design_under_another_spelling(edgetune, page):
    Path("link.html").symlink_to("s.json")
    Path("folder").symlink_to(".")
    message = edgetune.refusal("design", "data/campus.csv", "-o", "s.json", "--report", page)
    assert "the same file" in message


@pytest.mark.parametrize("arguments", [["--help"], ["design", "--help"], ["--version"]])
def test_help_into_a_full_disk(edgetune, arguments):
    with open("/dev/full", "w") as full:
        done = subprocess.run([edgetune.path, *arguments], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, b"cannot write" in done.stderr) == (2, True)
