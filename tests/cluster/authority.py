"""Certificates, and a Kafka broker that takes each kind of login."""

import subprocess
import uuid

import local_cluster

LOGIN_MODULES = "org.apache.kafka.common.security"


class Authority:
    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        self.cert, self._key = self._make(f"authority-{uuid.uuid4().hex[:8]}")

    def issue(self, name, *hosts):
        """The files of a new certificate and of its key. A host reads DNS:NAME or IP:ADDRESS."""
        options = ["-CA", self.cert, "-CAkey", self._key, "-addext", "basicConstraints=CA:FALSE"]
        if hosts:
            options += ["-addext", f"subjectAltName={','.join(hosts)}"]
        return self._make(name, *options)

    def _make(self, name, *options):
        stem = self._folder / uuid.uuid4().hex
        cert, key = stem.with_suffix(".crt"), stem.with_suffix(".key")
        request = f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name}"
        command = ["openssl", *request.split(), "-out", cert, "-keyout", key, *options]
        subprocess.run(command, check=True, capture_output=True)
        return cert, key


def guarded_kafka(folder, authority, hosts, listeners, password, **options):
    """Its listener SSL wants a certificate, and SASL_SSL wants SCRAM, or PLAIN as pampero.

    Whatever has no ACL is open to all who log in, and the server's own port is open altogether.
    """
    keystore = folder / "keystore.pem"
    keystore.write_text("".join(f.read_text() for f in authority.issue("kafka", *hosts)[::-1]))
    sasl = "listener.name.sasl_ssl.{}.sasl.jaas.config"
    settings = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": keystore,
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": authority.cert,
        "ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
        sasl.format("plain"): (
            f'{LOGIN_MODULES}.plain.PlainLoginModule required user_pampero="{password}";'
        ),
        sasl.format("scram-sha-512"): f"{LOGIN_MODULES}.scram.ScramLoginModule required;",
        "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
        "allow.everyone.if.no.acl.found": "true",
        "super.users": "User:ANONYMOUS",
    }
    return local_cluster.kafka(folder, local_cluster.free_port(), listeners, settings, **options)
