// What this phone keeps. IndexedDB, because it can hold a key that no script can read out.

const STORE = "values";

/** @type {Promise<IDBDatabase> | undefined} */
let database;

function open() {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("jarvis", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error);
  });
  return database;
}

/**
 * Resolves once the transaction is committed.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest} work
 * @returns {Promise<T>}
 */
async function transact(mode, work) {
  const transaction = (await open()).transaction(STORE, mode);
  const request = work(transaction.objectStore(STORE));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

/** @type {<T>(key: string) => Promise<T | undefined>} */
export const read = (key) => transact("readonly", (store) => store.get(key));

/** @type {<T>(prefix: string) => Promise<T[]>} */
export const readAll = (prefix) =>
  transact("readonly", (store) => store.getAll(IDBKeyRange.bound(prefix, `${prefix}\uffff`)));

/** @type {(key: string, value: unknown) => Promise<void>} */
export const write = (key, value) => transact("readwrite", (store) => store.put(value, key));

/** @type {(key: string) => Promise<void>} */
export const remove = (key) => transact("readwrite", (store) => store.delete(key));

/** @type {() => Promise<void>} */
export const clear = () => transact("readwrite", (store) => store.clear());
