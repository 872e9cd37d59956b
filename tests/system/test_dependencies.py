"""What CMake makes of libraries in a prefix. The prefixes hold just what it looks at."""
import platform
import re
from pathlib import Path

from programs import BUILD, ROOT, run


def make_prefix(name, files):
    for path, text in files.items():
        (Path(name) / path).parent.mkdir(parents=True, exist_ok=True)
        (Path(name) / path).write_text(text)
    return Path(name).resolve()


def headers(fmt, highway, isal):
    def defines(macros, version):
        return "".join(f"#define {macro} {number}\n" for macro, number in zip(macros, version.split(".")))

    return {"include/fmt/format.h": "", "include/fmt/core.h": defines(["FMT_VERSION"], fmt),
            "include/hwy/highway.h": defines(["HWY_MAJOR", "HWY_MINOR", "HWY_PATCH"], highway),
            "include/isa-l/igzip_lib.h": "",
            "include/isa-l.h": defines([f"ISAL_{part}_VERSION" for part in ("MAJOR", "MINOR", "PATCH")], isal)}


def configure(prefix, code=0, options=""):
    return " ".join(run(f"cmake -S {ROOT} -B build -DCMAKE_PREFIX_PATH={prefix} {options}", code=code).split())


def test_versions_are_checked_and_each_library_comes_from_the_prefix_of_its_headers():
    old = make_prefix("old", headers("80101", "1.0.2", "2.25.0"))
    printed = configure(old, code=1)
    for version in ("8.1.1", "1.0.2", "2.25.0"):
        assert f"{old}/include has {version}" in printed

    new = make_prefix("new", headers("120100", "1.10.0", "2.31.1"))
    printed = configure(new, code=1)
    assert "has its headers but not libisal" in printed and "not libfmt" not in printed
    assert ("not libhwy" in printed) == (platform.machine() == "x86_64")

    make_prefix("new", {"lib64/libhwy.a": "", "lib/libisal.a": ""})
    printed = configure(new)
    assert f"fmt 12.1.0: {new}/include --" in printed and f"{new}/lib/libisal.a" in printed
    assert "FMT_HEADER_ONLY" in Path("build/compile_commands.json").read_text()

    # The prefix is on the include path for Highway's sake, but its fmt must not be the one compiled.
    real = re.search(r"FMT_INCLUDE_DIR:PATH=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]
    assert "libfmt.so" in configure(new, options=f"-DFMT_INCLUDE_DIR={real}")
    assert Path("build/chosen_headers/fmt").resolve() == Path(real, "fmt").resolve()
    command = Path("build/compile_commands.json").read_text().split('"command"')[1]
    assert command.index("chosen_headers") < command.index(f"{new}/include")
