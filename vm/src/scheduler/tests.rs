use super::*;
use crate::frames::Role;
use crate::heap::Claim;
use crate::tile::testing::TestBoard;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;

fn with_threads(count: u32) -> (Tile<TestBoard>, Heap, Post, Scheduler) {
    let (mut tile, mut post, mut scheduler) = (Tile::for_test(), Post::default(), Scheduler::default());
    let mut heap = Heap::new(tile.memory, tile.plan.heap, tile.plan.remembered, 0);
    for id in (1..=count).map(Ref) {
        let start = Start { hook: Hook::Run, id, role: Role::User, claim: Claim::Modest };
        assert!(scheduler.start(&mut tile, &mut heap, &mut post, start));
    }
    (tile, heap, post, scheduler)
}

#[test]
fn woken_threads_go_first_but_share_one_slice() {
    let (ref mut tile, _, ref mut post, mut scheduler) = with_threads(4);
    for _ in 0..3 {
        let blocked = scheduler.waiting.pop(tile.memory).unwrap();
        post.woken().push(tile.memory, blocked);
    }
    let order = [0, 100, 0, 0].map(|fuel_left| {
        tile.fuel = fuel_left;
        scheduler.next(tile, post).unwrap().id.get().0
    });
    assert_eq!(order, [1, 2, 4, 3]);
}

#[test]
fn a_core_says_once_that_it_is_crowded() {
    let (ref mut tile, _, ref mut post, mut scheduler) = with_threads(2);
    for _ in 0..3 * CROWDED_SLICES {
        let thread = scheduler.next(tile, post).unwrap();
        scheduler.preempt(tile, post, thread);
    }
    assert_eq!(
        tile.board.sent,
        [(2, ToManager::Crowded { core: 0, runnable: 2 }.encode().as_slice().into())]
    );
}

#[test]
fn trimming_and_discarding_give_every_byte_back() {
    let (ref mut tile, ref mut heap, ref mut post, mut scheduler) = with_threads(1);
    let (thread, before) = (scheduler.next(tile, post).unwrap(), heap.in_use());
    trim_stack(tile, heap, thread);
    assert!(heap.in_use() < before - 500);
    scheduler.discard(tile, heap, thread);
    assert!(heap.in_use() == 0 && scheduler.is_empty());
}
