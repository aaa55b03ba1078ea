apiVersion: v2
name: pampero
description: Solar and wind power forecasts with their uncertainty
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.27.0-0"
