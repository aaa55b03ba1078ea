# One PostgreSQL for Pampero's archive. make-secrets makes its password. Give the chart
#   --set postgres.url=postgresql://pampero@pampero-postgres/pampero
# It has no TLS, standby or backups; an operator such as CloudNativePG adds those.
apiVersion: v1
kind: Service
metadata:
  name: pampero-postgres
spec:
  selector: {app.kubernetes.io/name: pampero-postgres}
  ports:
  - {name: postgres, port: 5432}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: pampero-postgres
spec:
  serviceName: pampero-postgres
  selector:
    matchLabels: {app.kubernetes.io/name: pampero-postgres}
  template:
    metadata:
      labels: {app.kubernetes.io/name: pampero-postgres}
    spec:
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
      - name: postgres
        image: postgres:15
        # Each of Pampero's pods opens up to eight connections, and an upgrade doubles the pods.
        args: [-c, max_connections=300, -c, shared_buffers=1GB, -c, max_wal_size=4GB]
        env:
        - {name: POSTGRES_USER, value: pampero}
        - {name: PGDATA, value: /var/lib/postgresql/data/pampero}
        - name: POSTGRES_PASSWORD
          valueFrom:
            secretKeyRef: {name: pampero-postgres, key: password}
        ports:
        - {name: postgres, containerPort: 5432}
        readinessProbe:
          exec: {command: [pg_isready, --host=127.0.0.1, --username=pampero]}
          timeoutSeconds: 5
        resources:
          requests: {cpu: 250m, memory: 4Gi}
          limits: {memory: 4Gi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        volumeMounts:
        - {name: data, mountPath: /var/lib/postgresql/data}
        - {name: run, mountPath: /var/run/postgresql}
        - {name: tmp, mountPath: /tmp}
        - {name: shared-memory, mountPath: /dev/shm}
      volumes:
      - {name: run, emptyDir: {}}
      - {name: tmp, emptyDir: {}}
      - {name: shared-memory, emptyDir: {medium: Memory}}
  volumeClaimTemplates:
  - metadata: {name: data}
    spec:
      accessModes: [ReadWriteOnce]
      resources:
        requests: {storage: 100Gi}
