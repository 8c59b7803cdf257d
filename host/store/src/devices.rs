//! The devices that managers have reported, and what the user has changed about them.

use std::collections::HashMap;

use jarvis_types::Device;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};

use crate::database::{row, rows};
use crate::{Result, Store};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct DeviceScan {
    /// The build of the manager that reported them.
    pub digest: String,
    pub devices: Vec<Device>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct DeviceEdit {
    pub name: Option<String>,
    pub area: Option<String>,
    pub floor: Option<String>,
    pub aliases: Vec<String>,
    pub hidden: bool,
}

impl DeviceEdit {
    pub fn apply(&self, device: &mut Device) {
        if let Some(name) = &self.name {
            device.name.clone_from(name);
        }
        device.area = self.area.clone().or(device.area.take());
        device.floor = self.floor.clone().or(device.floor.take());
        device.aliases.extend(self.aliases.iter().cloned());
    }
}

impl Store {
    /// Changes whenever a scan or an edit is saved.
    pub fn device_revision(&self) -> Result<i64> {
        let sql = "SELECT revision FROM device_revision";
        Ok(row(&self.read(), sql, [], |row| Ok(row.get(0)?))?.unwrap_or_default())
    }

    pub fn device_scan(&self, package: &str) -> Result<Option<DeviceScan>> {
        let sql = "SELECT digest, devices FROM device_scans WHERE package = ?";
        row(&self.read(), sql, [package], |row| {
            let devices = serde_json::from_str(&row.get::<_, String>(1)?)?;
            Ok(DeviceScan { digest: row.get(0)?, devices })
        })
    }

    /// The digest of its last scan, without the cost of reading the devices.
    pub fn scanned_digest(&self, package: &str) -> Result<Option<String>> {
        let sql = "SELECT digest FROM device_scans WHERE package = ?";
        row(&self.read(), sql, [package], |row| Ok(row.get(0)?))
    }

    pub fn save_device_scan(&self, package: &str, scan: &DeviceScan) -> Result<()> {
        let devices = serde_json::to_string(&scan.devices)?;
        self.write(|transaction| {
            transaction.execute(
                "INSERT OR REPLACE INTO device_scans VALUES (?, ?, ?)",
                [package, &scan.digest, &devices],
            )?;
            bump_revision(transaction)
        })
    }

    pub fn name_address(&self, address: &str) -> Result<()> {
        self.read().execute("INSERT OR IGNORE INTO named_addresses VALUES (?)", [address])?;
        Ok(())
    }

    pub fn named_addresses(&self) -> Result<Vec<String>> {
        rows(&self.read(), "SELECT address FROM named_addresses", [], |row| Ok(row.get(0)?))
    }

    pub fn device_edits(&self) -> Result<HashMap<String, DeviceEdit>> {
        let edits = rows(&self.read(), "SELECT id, edit FROM device_edits", [], |row| {
            Ok((row.get(0)?, serde_json::from_str(&row.get::<_, String>(1)?)?))
        })?;
        Ok(edits.into_iter().collect())
    }

    pub fn edit_device(&self, id: &str, change: impl FnOnce(&mut DeviceEdit)) -> Result<()> {
        self.write(|transaction| {
            let saved =
                row(transaction, "SELECT edit FROM device_edits WHERE id = ?", [id], |row| {
                    Ok(serde_json::from_str(&row.get::<_, String>(0)?)?)
                })?;
            let mut edit: DeviceEdit = saved.unwrap_or_default();
            change(&mut edit);
            let edit = serde_json::to_string(&edit)?;
            transaction
                .execute("INSERT OR REPLACE INTO device_edits VALUES (?, ?)", [id, &edit])?;
            bump_revision(transaction)
        })
    }
}

/// Those of the devices that a manager or a protocol has reported, and no other has.
pub(crate) fn forget_edits(connection: &Connection, package: &str) -> Result<()> {
    let sql = "WITH reported (id, manager, is_own) AS (
                   SELECT value ->> 'id', package,
                          package = ?1 OR value ->> '$.details.protocol' IS ?1
                   FROM device_scans, json_each(devices))
               DELETE FROM device_edits WHERE id IN (
                   SELECT id FROM reported WHERE is_own
                   UNION SELECT id || '_' || manager FROM reported WHERE is_own
                   EXCEPT SELECT id FROM reported WHERE NOT is_own)";
    connection.execute(sql, [package])?;
    Ok(())
}

pub(crate) fn bump_revision(connection: &Connection) -> Result<()> {
    connection.execute("UPDATE device_revision SET revision = revision + 1", [])?;
    Ok(())
}
