interface Store<K, V> {
  has(key: K): boolean;
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The stored value for a key, made on first use. */
export function remember<K, V>(store: Store<K, V>, key: K, make: () => V): V {
  const known = store.get(key);
  if (known !== undefined || store.has(key)) return known as V;
  const value = make();
  store.set(key, value);
  return value;
}

/** As `remember`, but work that asks for its own result gets the assumption. */
export function rememberOrAssume<K, V extends object>(
  store: Store<K, V> & { delete(key: K): unknown },
  key: K,
  assume: () => V,
  make: () => V,
): V {
  const known = store.get(key);
  if (known) return known;
  store.set(key, assume());
  try {
    const value = make();
    store.set(key, value);
    return value;
  } catch (error) {
    store.delete(key);
    throw error;
  }
}

export function once<V>(make: () => V): () => V {
  let made: { value: V } | undefined;
  return () => (made ??= { value: make() }).value;
}

export function append<K, V>(groups: Store<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** Adds an item, and says whether it was missing. */
export const isNew = <T>(seen: Set<T>, item: T): boolean => seen.size < seen.add(item).size;
