import { checkBoolean, checkInteger } from "../errors/arguments.js";

/** Where a cluster keeps a cached DataFrame. The embedded engine accepts any level, and caches in memory. */
export class StorageLevel {
  static readonly NONE = new StorageLevel(false, false, false, false);
  static readonly DISK_ONLY = new StorageLevel(true, false, false, false);
  static readonly DISK_ONLY_2 = new StorageLevel(true, false, false, false, 2);
  static readonly DISK_ONLY_3 = new StorageLevel(true, false, false, false, 3);
  static readonly MEMORY_ONLY = new StorageLevel(false, true, false, false);
  static readonly MEMORY_ONLY_2 = new StorageLevel(
    false,
    true,
    false,
    false,
    2,
  );
  static readonly MEMORY_AND_DISK = new StorageLevel(true, true, false, false);
  static readonly MEMORY_AND_DISK_2 = new StorageLevel(
    true,
    true,
    false,
    false,
    2,
  );
  static readonly MEMORY_AND_DISK_DESER = new StorageLevel(
    true,
    true,
    false,
    true,
  );
  static readonly OFF_HEAP = new StorageLevel(true, true, true, false);

  readonly useDisk: boolean;
  readonly useMemory: boolean;
  readonly useOffHeap: boolean;
  readonly deserialized: boolean;
  readonly replication: number;

  constructor(
    useDisk: boolean,
    useMemory: boolean,
    useOffHeap: boolean,
    deserialized: boolean,
    replication = 1,
  ) {
    this.useDisk = checkBoolean("useDisk", useDisk);
    this.useMemory = checkBoolean("useMemory", useMemory);
    this.useOffHeap = checkBoolean("useOffHeap", useOffHeap);
    this.deserialized = checkBoolean("deserialized", deserialized);
    this.replication = checkInteger("replication", replication, 1);
  }

  /** The level in words, such as `Disk Memory Deserialized 1x Replicated`. */
  toString(): string {
    const places = [
      this.useDisk && "Disk",
      this.useMemory && "Memory",
      this.useOffHeap && "OffHeap",
    ];
    const form = this.deserialized ? "Deserialized" : "Serialized";
    return [
      ...places.filter(Boolean),
      form,
      `${this.replication}x Replicated`,
    ].join(" ");
  }
}
