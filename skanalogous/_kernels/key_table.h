// A hash table from 64-bit keys to int32, in one array with linear probing.
#pragma once
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

class KeyTable {
  public:
    // The key's value, or -1.
    int32_t get(uint64_t key) const noexcept {
        return slots.empty() ? -1 : slots[place_of(key)].value;
    }

    // The key must be new, and the value must not be negative. Throws std::bad_alloc.
    void insert(uint64_t key, int32_t value) {
        if (2 * (n_keys + 1) > slots.size()) grow();
        slots[place_of(key)] = Slot{key, value};
        n_keys++;
    }

    size_t size() const noexcept { return n_keys; }

    void clear() noexcept {
        std::vector<Slot>().swap(slots);
        n_keys = 0;
    }

    void swap(KeyTable& other) noexcept {
        slots.swap(other.slots);
        std::swap(n_keys, other.n_keys);
    }

  private:
    struct Slot {
        uint64_t key;
        int32_t value;
    };
    std::vector<Slot> slots;
    size_t n_keys = 0;

    // The slot that has the key, or else the empty one where it belongs.
    size_t place_of(uint64_t key) const noexcept {
        uint64_t hash = key * 0x9E3779B97F4A7C15ULL;
        hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93ULL;
        const size_t mask = slots.size() - 1;
        size_t place = (hash >> 32 ^ hash) & mask;
        while (slots[place].value >= 0 && slots[place].key != key) place = (place + 1) & mask;
        return place;
    }

    void grow() {
        std::vector<Slot> old(slots.empty() ? 64 : 2 * slots.size(), Slot{0, -1});
        old.swap(slots);
        for (const Slot& slot : old)
            if (slot.value >= 0) slots[place_of(slot.key)] = slot;
    }
};
