# Deleting this namespace deletes the root key.
apiVersion: v1
kind: Namespace
metadata:
  name: secretenv-system
  labels:
    pod-security.kubernetes.io/enforce: restricted
