# Makes the Secret "shop" from settings in a ConfigMap, with a vault on top once there is one:
#
#   kubectl apply -f deploy/examples/shop.yaml
#   recipient=$(kubectl get secretenv shop -o jsonpath='{.status.recipient}')
#   sops encrypt --age "$recipient" plain.env > secrets.env
#   kubectl create configmap shop-vault --from-file=secrets.env
apiVersion: v1
kind: ConfigMap
metadata:
  name: shop-settings
data:
  .env: |
    LOG_LEVEL=info
    DB_HOST=db.shop.svc
---
apiVersion: secretenv.dev/v1
kind: SecretEnv
metadata:
  name: shop
spec:
  sources:
    - dotenv:
        configMapRef: {name: shop-settings, key: .env}
    - vault:
        configMapRef: {name: shop-vault, key: secrets.env}
      optional: true
