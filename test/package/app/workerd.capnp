using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(
    name = "suite",
    worker = (modules = [(name = "main", esModule = embed "workerd-bundle.js")], compatibilityDate = "2026-01-01"),
  )],
);
