{{- $gateway := dict "root" $ "name" "gateway" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "pampero.metadata" $gateway | nindent 2 }}
spec:
  type: {{ .Values.gateway.serviceType }}
  selector:
    {{- include "pampero.labels" $gateway | nindent 4 }}
  ports:
  - {name: grpc, port: 50051, targetPort: grpc}
  - {name: web, port: 443, targetPort: web, appProtocol: https}
{{- range list "verification" "pv" "wind" }}
{{- $it := dict "root" $ "name" . }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "pampero.metadata" $it | nindent 2 }}
spec:
  # Headless, so that the gateway spreads its calls over the replicas. One that is not ready
  # for want of Kafka still answers those.
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    {{- include "pampero.labels" $it | nindent 4 }}
  ports:
  - {name: grpc, port: 50051, targetPort: grpc}
{{- end }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "pampero.metadata" (dict "root" $ "name" "metrics") | nindent 2 }}
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    {{- include "pampero.release" $gateway | nindent 4 }}
  ports:
  - {name: metrics, port: 9464, targetPort: metrics}
