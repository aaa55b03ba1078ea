"""Builds the Dockerfile's image, with no registry and no daemon."""

import hashlib
import io
import json
import shlex
import subprocess
import tarfile
import tempfile
from pathlib import Path

NAME = "docker.io/library/pampero:0.1.0"


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def run_in_memory(folder, script):
    """With mounts of its own, and $TMPDIR in memory, since it makes very many files."""
    start = 'export TMPDIR="$PWD/memory"; mkdir -p memory; mount --types tmpfs none memory\n'
    run("unshare", "--mount", "sh", "-ec", start + script, cwd=folder)


def write_image(file, name, layer, config):
    """An image of one layer, as `docker save` would write it."""
    with layer.open("rb") as contents:
        digest = hashlib.file_digest(contents, "sha256").hexdigest()
    settings = {
        "architecture": run("dpkg", "--print-architecture").strip(),
        "os": "linux",
        "config": config,
        "rootfs": {"type": "layers", "diff_ids": [f"sha256:{digest}"]},
        "history": [{}],
    }
    manifest = [{"Config": "config.json", "RepoTags": [name], "Layers": ["layer.tar"]}]
    with tarfile.open(file, "w") as archive:
        archive.add(layer, "layer.tar")
        for member, document in ("config.json", settings), ("manifest.json", manifest):
            text = json.dumps(document).encode()
            header = tarfile.TarInfo(member)
            header.size = len(text)
            archive.addfile(header, io.BytesIO(text))


def write_base(folder):
    """Stands in for debian:12-slim, from the mirror that this machine uses."""
    mirrors = run("apt-get", "indextargets", "--format", "$(REPO_URI)", "Release: bookworm").split()
    run_in_memory(
        folder, f"mmdebstrap --variant=minbase bookworm root.tar {shlex.join(mirrors[:1])}"
    )
    path = {"Env": ["PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"]}
    write_image(folder / "base.tar", "docker.io/library/debian:12-slim", folder / "root.tar", path)


def build_image(source, build, file):
    """The package of `build` stands in for the first stage, which would compile it all again."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_base(folder)
        run("cpack", "-B", folder / "stage/source/build", cwd=build)
        # Buildah keeps a cache under /var/lib, wherever its storage is.
        script = f"""
            mkdir context
            mount --types tmpfs none /var/lib
            buildah="buildah --storage-driver vfs --root /var/lib/storage --runroot /var/lib/run"
            $buildah pull docker-archive:base.tar
            $buildah build --isolation chroot --pull-never --build-context build=stage \\
                --tag {NAME} --file {shlex.quote(str(source / "Dockerfile"))} context
            $buildah push {NAME} docker-archive:image.tar:{NAME}
            mv image.tar {shlex.quote(f"{file}.new")}
        """
        run_in_memory(folder, script)
    Path(f"{file}.new").replace(file)
