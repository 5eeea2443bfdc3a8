package dev.secretenv.resolver.vault.sops;

/** A part of a file's tree, the same whether the file is dotenv, YAML, JSON or INI. */
sealed interface Node permits Branch, Leaf {}
