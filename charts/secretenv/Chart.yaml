apiVersion: v2
name: secretenv
description: Turns encrypted vaults and .env files into Secrets, and into the environment of pods.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.30.0-0"
keywords: [secrets, dotenv, sops, age]
annotations:
  artifacthub.io/license: Apache-2.0
