import json
import tarfile


def test_the_image_adds_at_most_200_mb_to_its_base(image):
    with tarfile.open(image) as archive:
        (manifest,) = json.load(archive.extractfile("manifest.json"))
        settings = json.load(archive.extractfile(manifest["Config"]))["config"]
        _, added = manifest["Layers"]
        size = archive.getmember(added).size
        with tarfile.open(fileobj=archive.extractfile(added), mode="r:") as layer:
            names = layer.getnames()
    print(f"The image adds {size / 1e6:.0f} MB")
    assert size <= 200e6
    assert {"usr/bin/pampero", "usr/lib/systemd/system/pampero.service"} <= set(names)
    assert settings["User"] == "10001:10001"
