//! A home's database: migrations, plugin storage, devices, history and the vault.
