"""Builds consumers outside the checkout. The git URLs take what is committed."""

import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy
from conftest import blocks_by_page as examples

HERE = Path(__file__).parent
RELEASES = HERE.parent / "releases"


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def build_and_run(lists, sources, *options):
    """`lists` makes the program `solver`; every other source gets one of its own."""
    shutil.rmtree("consumer", ignore_errors=True)
    Path("consumer").mkdir()
    for name, text in sources.items():
        Path("consumer", name).write_text(text)
        if (target := Path(name).stem) != "solver":
            lists += f"add_executable({target} {name})\n"
            lists += f"target_link_libraries({target} PRIVATE edgetune::edgetune m)\n"
    Path("consumer/CMakeLists.txt").write_text(lists)
    run("cmake", "-S", "consumer", "-B", "consumer/build", *options)
    run("cmake", "--build", "consumer/build", "--parallel", 2)
    for name in sources:
        run(Path("consumer/build", Path(name).stem))


def test_consumers_of_the_package(root):
    run("cpack", "--config", root / "build/CPackConfig.cmake", "-B", "packages")
    (deb,), (archive,) = (list(Path("packages").glob(f"*.{x}")) for x in ("deb", "tar.gz"))
    assert "libnlopt" in run("dpkg-deb", "--field", deb, "Depends")
    assert "usr/bin/edgetune" in run("dpkg-deb", "--contents", deb)
    shutil.unpack_archive(archive, "unpacked")
    prefix = next(Path("unpacked").iterdir()).rename("moved").resolve()
    run(prefix / "bin/edgetune", "info", "data/campus.csv")
    exported = run("nm", "-DC", "--defined-only", next(prefix.glob("lib*/libedgetune.so")))
    assert "Eigen" not in exported and " T edgetune::detail::" not in exported

    lists = examples("cmake")["library"][0]
    for suffix, language, consumer, flags in (
        # With AVX-512, GCC 12 warns about its own intrinsics, which Eigen calls.
        (
            "cpp",
            "CXX",
            "own_loop",
            "-O2 -march=native -isystem /usr/include/eigen3 -Wno-maybe-uninitialized",
        ),
        ("c", "C", "c_consumer", "-std=c99 -pedantic"),
    ):
        sources = {f"solver.{suffix}": (HERE / f"{consumer}.{suffix}").read_text()}
        for release in RELEASES.glob(f"*/*.{suffix}"):
            sources[f"{release.stem}_{release.parent.name}.{suffix}"] = release.read_text()
        for page, blocks in examples(suffix).items():
            sources |= {f"{page}{i}.{suffix}": text for i, text in enumerate(blocks)}
        build_and_run(
            lists.replace("CXX", language).replace(".cpp", f".{suffix}"),
            sources,
            f"-DCMAKE_PREFIX_PATH={prefix}",
            f"-DCMAKE_{language}_FLAGS={flags} -Wall -Wextra -Werror",
        )


def test_a_consumer_by_fetch_content(root):
    build_and_run(
        examples("cmake")["library"][1].replace("GIT_TAG main", f"GIT_TAG {head_of(root)}"),
        {"solver.cpp": examples("cpp")["library"][0]},
        f"-DEDGETUNE_URL={root.as_uri()}",
        "-DCMAKE_CXX_FLAGS_RELEASE=-O1",  # Quicker to compile.
    )


def head_of(root):
    return run("git", "-C", root, "rev-parse", "HEAD").strip()


def fresh_python(folder):
    """It borrows pytest, NumPy, SciPy and networkx from this interpreter."""
    run(sys.executable, "-m", "venv", folder)
    packages = next(Path(folder).glob("lib/*/site-packages"))
    (packages / "tests.pth").write_text(sysconfig.get_path("purelib"))
    return Path(folder, "bin/python")


def logistic_fit(ranks):
    """The example's samples, fitted in one place."""
    features, labels = [], []
    for random in map(np.random.default_rng, range(ranks)):
        features.append(random.normal(size=(50, 3)))
        labels.append(random.logistic(size=50) < features[-1] @ [1, -2, 0.5])
    A, y = np.vstack(features), np.hstack(labels)
    return scipy.optimize.fsolve(lambda x: A.T @ (scipy.special.expit(A @ x) - y), np.zeros(3))


def test_pip_installs_it_from_git_and_from_a_wheel(root, monkeypatch):
    # pip keeps the wheel that it builds from a commit, which saves compiling a second time.
    monkeypatch.setenv("PIP_CACHE_DIR", str(Path("cache").resolve()))
    monkeypatch.delenv("PIP_NO_CACHE_DIR", raising=False)
    from_git, from_wheel = fresh_python("git"), fresh_python("wheel")
    run(from_git, "-m", "pip", "install", f"git+{root.as_uri()}@{head_of(root)}")
    (wheel,) = Path("cache").rglob("edgetune-*.whl")
    assert "edgetune/py.typed" in zipfile.ZipFile(wheel).namelist()
    run(from_wheel, "-m", "pip", "install", "--no-index", wheel)
    for python in (from_git, from_wheel):
        assert "32" in run(python.with_name("edgetune"), "info", "data/campus.csv")
        run(python, "-c", "import edgetune; edgetune.info('data/tanks.json')")
    for release in RELEASES.glob("*/python_consumer.py"):
        run(from_wheel, "-m", "pytest", shutil.copy(release, "."))
    run(from_wheel, shutil.copy(root / "docs/examples/prosumers.py", "."))
    logistic = shutil.copy(root / "docs/examples/logistic_mpi.py", ".")
    assert len(Path(logistic).read_text().splitlines()) < 40
    _, *fitted = map(float, run("mpirun", "-n", 4, from_wheel, logistic).split())
    assert fitted == pytest.approx(logistic_fit(ranks=4), abs=1e-6)
    models = shutil.copy(root / "tests/python/test_models.py", ".")
    run(from_wheel, "-m", "pytest", models, "-k", "lp_and_mps")
