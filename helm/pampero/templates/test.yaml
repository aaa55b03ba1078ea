{{- $it := dict "root" $ "name" "test" -}}
{{- $hosts := list (include "pampero.name" (dict "root" $ "name" "metrics")) (include "pampero.name" (dict "root" $ "name" "gateway")) -}}
apiVersion: v1
kind: Pod
metadata:
  {{- include "pampero.metadata" $it | nindent 2 }}
  annotations:
    helm.sh/hook: test
spec:
  restartPolicy: Never
  {{- include "pampero.placement" $it | nindent 2 }}
  volumes:
  - name: tls
    secret:
      secretName: {{ quote .Values.gateway.tlsSecret }}
      items: [{key: tls.crt, path: tls.crt}]
  containers:
  - {{ include "pampero.container" (set $it "size" (dict "cpu" "10m" "memory" "64Mi")) | indent 4 | trim }}
    command:
    - bash
    - -c
    - {{ .Files.Get "files/test.sh" | quote }}
    - test.sh
    args: {{ concat $hosts (list "/secrets/tls/tls.crt") (keys .Values.services | sortAlpha) | toJson }}
    volumeMounts:
    - {name: tls, mountPath: /secrets/tls, readOnly: true}
