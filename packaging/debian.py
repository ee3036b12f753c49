"""A Debian package of the bundle, which depends on just the libraries that it links to."""

import platform
import re
import shutil
import subprocess
from pathlib import Path

RESOURCES = Path(__file__).resolve().parent.parent / "resources"
PLACES = {
    "planner.desktop": "usr/share/applications",
    "planner.svg": "usr/share/icons/hicolor/scalable/apps",
    "planner.xml": "usr/share/mime/packages",
}
UNLINKED = ("fonts-dejavu-core",)
CONTROL = """Package: planner
Version: {version}
Architecture: {architecture}
Maintainer: The Planner project <planner@example.invalid>
Installed-Size: {kilobytes}
Depends: {depends}
Recommends: shared-mime-info, desktop-file-utils, fonts-noto-core, fonts-noto-cjk
Section: misc
Priority: optional
Description: timetables, routes, sites and networks by metaheuristic search
 Describe the problem, press Solve, adjust the plan and hand it out.
"""


def printed(*command: object) -> str:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True).stdout


def is_elf(file: Path) -> bool:
    with file.open("rb") as content:
        return content.read(4) == b"\x7fELF"


def dependencies(bundle: Path) -> list[str]:
    files = [file for file in bundle.rglob("*") if file.is_file()]
    needed = set(re.findall(r"NEEDED\s+(\S+)", printed("objdump", "-p", *filter(is_elf, files))))
    packages = set(UNLINKED)
    for library in sorted(needed - {file.name for file in files}):
        owners = re.findall(
            rf"(?m)^(lib[^:\s]+|zlib1g)\S*: (?:/usr)?/lib/[^/]+/{re.escape(library)}$",
            printed("dpkg", "-S", library),
        )
        if not owners:
            raise SystemExit(f"No installed package has {library}. Install it, and build again.")
        packages.add(owners[0])
    return sorted(f"libc6 (>= {platform.libc_ver()[1]})" if p == "libc6" else p for p in packages)


def build(bundle: Path, version: str, tree: Path, out: Path) -> Path:
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(bundle, tree / "opt" / "planner", symlinks=True)
    for place in (*PLACES.values(), "usr/bin", "usr/share/doc/planner", "DEBIAN"):
        (tree / place).mkdir(parents=True)
    for name, place in PLACES.items():
        shutil.copy(RESOURCES / name, tree / place)
    (tree / "usr/bin/planner").symlink_to("/opt/planner/planner")
    (tree / "usr/share/doc/planner/licences").symlink_to("/opt/planner/_internal/licences")
    architecture = printed("dpkg", "--print-architecture").strip()
    control = CONTROL.format(
        version=version,
        architecture=architecture,
        kilobytes=printed("du", "-sk", tree).split()[0],
        depends=", ".join(dependencies(bundle)),
    )
    (tree / "DEBIAN" / "control").write_text(control)
    package = out / f"planner_{version}_{architecture}.deb"
    subprocess.run(
        ["dpkg-deb", "--root-owner-group", "-Zzstd", "--build", tree, package], check=True
    )
    return package
