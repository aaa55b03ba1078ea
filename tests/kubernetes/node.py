"""A real Kubernetes of one node, which the test's process joins on its private network."""

import contextlib
import ctypes
import json
import os
import shutil
import subprocess
from pathlib import Path

from authority import Authority
from cluster_fixtures import eventually
from image import write_image

ADDRESS = "10.240.0.1"
# For anything that is bound to happen, on a machine that is busy with much else.
PATIENCE = 300


def join_network(namespace):
    """For this thread, and the threads and processes that it starts."""
    libc = ctypes.CDLL(None, use_errno=True)
    if libc.setns(namespace.fileno(), 0):
        raise OSError(ctypes.get_errno(), "cannot enter the network namespace")


class Node:
    def __init__(self, folder, programs, image):
        self.folder = folder
        # Nothing of the user's, so that no tool can be led to a cluster of theirs.
        self.environment = {
            "PATH": f"{programs}:/usr/sbin:/usr/bin:/sbin:/bin",
            "HOME": str(folder),
            "KUBECONFIG": str(folder / "kubeconfig"),
        }
        (folder / "images").mkdir()
        (folder / "images/pampero.tar").symlink_to(image)
        subprocess.run(["tar", "-chf", folder / "pause.tar", "-C", programs, "busybox"], check=True)
        pause = {"Entrypoint": ["/busybox", "sleep", "inf"]}
        write_image(folder / "images/pause.tar", "localhost/pause:1", folder / "pause.tar", pause)
        self._write_credentials()
        self._write_settings()

    def _write_credentials(self):
        authority = Authority(self.folder / "authority")
        shutil.copy(authority.cert, self.folder / "ca.crt")
        node = authority.issue("node", f"IP:{ADDRESS}", "IP:10.96.0.1")
        for name, pair in ("node", node), ("admin", authority.issue("admin/O=system:masters")):
            for file in pair:
                shutil.copy(file, self.folder / (name + file.suffix))

    def _write_settings(self):
        cluster = {"server": f"https://{ADDRESS}:6443", "certificate-authority": "ca.crt"}
        user = {"client-certificate": "admin.crt", "client-key": "admin.key"}
        kubeconfig = {
            "clusters": [{"name": "test", "cluster": cluster}],
            "users": [{"name": "test", "user": user}],
            "contexts": [{"name": "test", "context": {"cluster": "test", "user": "test"}}],
            "current-context": "test",
        }
        kubelet = {
            "apiVersion": "kubelet.config.k8s.io/v1beta1",
            "kind": "KubeletConfiguration",
            "authentication": {"x509": {"clientCAFile": str(self.folder / "ca.crt")}},
            "clusterDNS": [ADDRESS],
            "clusterDomain": "cluster.local",
            "resolvConf": "",
            "volumePluginDir": "/run/plugins",
            "oomScoreAdj": 0,
            "failSwapOn": False,
            # However full the machine's disk is, since no image could be fetched again.
            "imageGCHighThresholdPercent": 100,
            "evictionHard": {"memory.available": "50Mi"},
        }
        addresses = {"type": "host-local", "subnet": "10.244.0.0/24"}
        routed = {"type": "ptp", "ipam": addresses | {"routes": [{"dst": "0.0.0.0/0"}]}}
        files = {
            "kubeconfig": json.dumps(kubeconfig),
            "kubelet.json": json.dumps(kubelet),
            "cni/pods.conflist": json.dumps(
                {"cniVersion": "1.0.0", "name": "pods", "plugins": [routed]}
            ),
            "Corefile": ". {\n kubernetes cluster.local {\n  kubeconfig kubeconfig test\n }\n}\n",
            "containerd.toml": f"""
                version = 2
                disabled_plugins = ["io.containerd.internal.v1.opt"]
                [plugins."io.containerd.grpc.v1.cri"]
                sandbox_image = "localhost/pause:1"
                disable_apparmor = true
                restrict_oom_score_adj = true
                cni = {{bin_dir = "/usr/lib/cni", conf_dir = "{self.folder}/cni"}}
            """,
        }
        (self.folder / "cni").mkdir()
        for name, text in files.items():
            (self.folder / name).write_text(text)

    @contextlib.contextmanager
    def running(self):
        """The node ends with its input, and so with this process, however that ends."""
        command = [Path(__file__).with_name("node"), self.folder, ADDRESS]
        log = self.folder / "node.log"
        with log.open("w") as output, open("/proc/self/ns/net") as home:
            process = subprocess.Popen(
                command,
                env=self.environment,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
            try:
                started = self.folder / "started"
                eventually(lambda: started.exists() or process.poll() is not None, PATIENCE)
                assert process.poll() is None, log.read_text()
                inside = int(subprocess.check_output(["pgrep", "--parent", str(process.pid)]))
                with open(f"/proc/{inside}/ns/net") as network:
                    assert os.fstat(network.fileno()).st_ino != os.fstat(home.fileno()).st_ino
                    join_network(network)
                yield self
            finally:
                join_network(home)
                process.stdin.close()
                status = process.wait(PATIENCE)
        assert status == 0, log.read_text()

    def attempt(self, *command, text=None):
        words = [str(word) for word in command]
        return subprocess.run(
            words,
            env=self.environment,
            input=text or "",
            capture_output=True,
            text=True,
            timeout=2 * PATIENCE,
        )

    def run(self, *command, text=None):
        done = self.attempt(*command, text=text)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def connections(self):
        """Every (source, destination, protocol, port) that a pod has tried to connect with."""
        listed = json.loads(self.run("nft", "--json", "list", "set", "pampero", "connections"))
        return [tuple(one["concat"]) for one in listed["nftables"][-1]["set"].get("elem", [])]
