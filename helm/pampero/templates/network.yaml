{{- if .Values.networkPolicy.enabled }}
{{- $policy := .Values.networkPolicy }}
{{- $all := dict "root" $ "name" "all" }}
{{- $gateway := dict "root" $ "name" "gateway" }}
{{- $ingest := dict "root" $ "name" "ingest" -}}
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
  egress:
  - ports:
    - {port: 53, protocol: UDP}
    - {port: 53, protocol: TCP}
    {{- range $policy.egressPorts }}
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
  {{- include "pampero.metadata" $ingest | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "pampero.labels" $ingest | nindent 6 }}
  policyTypes: [Egress]
  egress:
  - ports: [{port: 443}]
{{- end }}
