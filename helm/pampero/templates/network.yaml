{{- if .Values.networkPolicy.enabled }}
{{- $policy := .Values.networkPolicy }}
{{- $all := dict "root" $ "name" "all" }}
{{- $gateway := dict "root" $ "name" "gateway" }}
{{- $test := dict "root" $ "name" "test" -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "pampero.metadata" $all | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "pampero.release" $all | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
  - ports: [{port: 9464}]
    from: {{ toJson $policy.metricsFrom }}
  - ports: [{port: 50051}]
    from:
    - podSelector:
        matchLabels:
          {{- include "pampero.labels" $gateway | nindent 10 }}
  - ports: [{port: 9464}, {port: 50051}, {port: 8470}]
    from:
    - podSelector:
        matchLabels:
          {{- include "pampero.labels" $test | nindent 10 }}
  egress:
  - ports:
    - {port: 53, protocol: UDP}
    - {port: 53, protocol: TCP}
    {{- range include "pampero.serverPorts" $ | splitList "," }}
    - {port: {{ . }}}
    {{- end }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "pampero.metadata" $gateway | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "pampero.labels" $gateway | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
  - ports: [{port: 50051}, {port: 8470}]
    from: {{ toJson $policy.gatewayFrom }}
  egress:
  - ports: [{port: 50051}]
    to:
    - podSelector:
        matchLabels:
          {{- include "pampero.release" $all | nindent 10 }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "pampero.metadata" $test | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "pampero.labels" $test | nindent 6 }}
  policyTypes: [Egress]
  egress:
  - ports: [{port: 9464}, {port: 50051}, {port: 8470}]
    to:
    - podSelector:
        matchLabels:
          {{- include "pampero.release" $all | nindent 10 }}
{{- range list "ingest" "fit" }}
{{- $it := dict "root" $ "name" . }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "pampero.metadata" $it | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "pampero.labels" $it | nindent 6 }}
  policyTypes: [Egress]
  egress:
  - ports:
    {{- range $policy.fetchPorts | default (list 443) }}
    - {port: {{ . }}}
    {{- end }}
{{- end }}
{{- end }}
