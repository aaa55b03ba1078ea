# One Redis for Pampero, with the names that the chart's default values expect.
# make-secrets makes its password.
apiVersion: v1
kind: Service
metadata:
  name: pampero-redis
spec:
  selector: {app.kubernetes.io/name: pampero-redis}
  ports:
  - {name: redis, port: 6379}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: pampero-redis
spec:
  serviceName: pampero-redis
  selector:
    matchLabels: {app.kubernetes.io/name: pampero-redis}
  template:
    metadata:
      labels: {app.kubernetes.io/name: pampero-redis}
    spec:
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
      - name: redis
        image: redis:7
        # Evicting single keys would leave the state half there. A full Redis makes services wait.
        args: [--requirepass, $(PASSWORD), --appendonly, "yes", --maxmemory, 12gb,
               --maxmemory-policy, noeviction]
        env:
        - name: PASSWORD
          valueFrom:
            secretKeyRef: {name: pampero-redis, key: password}
        ports:
        - {name: redis, containerPort: 6379}
        readinessProbe:
          tcpSocket: {port: redis}
        # Rewriting its log forks Redis, which can double its memory and its files.
        resources:
          requests: {cpu: 250m, memory: 25Gi}
          limits: {memory: 25Gi}
        securityContext:
          readOnlyRootFilesystem: true
          allowPrivilegeEscalation: false
          capabilities: {drop: [ALL]}
        volumeMounts:
        - {name: data, mountPath: /data}
  volumeClaimTemplates:
  - metadata: {name: data}
    spec:
      accessModes: [ReadWriteOnce]
      resources:
        requests: {storage: 40Gi}
