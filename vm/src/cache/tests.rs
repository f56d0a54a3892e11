use super::*;
use crate::tile::testing::{NODE, TestBoard};

fn with_remote_node() -> (Tile<TestBoard>, Cache, Observer, Memory, Ref) {
    let tile = Tile::for_test();
    let (home, start) = (tile.board.memories[1], tile.plan.heap.start + 4096);
    home.set(start, [NODE, 1, 10, 20, 30, 40]);
    let cache = Cache::new(&tile);
    let observer = Observer::new(&tile.config, tile.core);
    (tile, cache, observer, home.from(start), Ref::heap(1, start))
}

#[test]
fn a_copy_stays_until_it_is_invalidated_and_its_shape_stays_longer() {
    let (ref mut tile, mut cache, ref mut observer, home, node) = with_remote_node();
    let place = cache.entry(tile, observer, node, 16, Purpose::Reading).place(16);
    home.set(16, 31u32);
    assert_eq!(cache.hit(node, 16, false).map(|entry| entry.place(16)), Some(place));
    assert_eq!((tile.memory.word(place), tile.board.gets), (30, 1));

    cache.invalidate(tile, observer);
    assert!(cache.hit(node, 16, true).is_none() && cache.known_shape(node).is_some());
    let place = cache.entry(tile, observer, node, 16, Purpose::Reading).place(16);
    assert_eq!(tile.memory.word(place), 31);
    cache.clear(tile, observer);
    assert!(cache.known_shape(node).is_none());
}

#[test]
fn only_dirty_bytes_go_home_and_neighbours_in_one_put() {
    let (ref mut tile, mut cache, ref mut observer, home, node) = with_remote_node();
    let entry = cache.entry(tile, observer, node, 16, Purpose::Writing);
    assert!(!cache.admit_store(tile.memory, entry, 16, 1));
    for offset in [17, 18] {
        cache.write(tile, observer, (node, offset), 1, |tile, place| tile.memory.set(place, 7u8));
    }
    home.set(16, [1u8, 2, 3, 4]);
    cache.settle(tile, observer);
    assert_eq!((home.get::<[u8; 4]>(16), tile.board.puts.len()), ([1, 7, 7, 4], 1));
}
