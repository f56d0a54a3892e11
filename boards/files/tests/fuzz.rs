//! Random requests never panic, and never reach what lies around a sandbox.

use rookery_abi::files::{FOLLOW, Heading, MAX_MESSAGE_BYTES, NO_FOLLOW, RESULT_BYTES, Request};
use rookery_files::{FileAccess, Sandbox, Service};
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

const SECRET: &[u8] = b"do not read";
/// So that even a leak would stay within the temporary folder.
const DEPTH: usize = 40;

fn path(random: &mut fastrand::Rng, outside: &Path) -> Vec<u8> {
    let names = ["a", "a", "b", "b", "folder", "secret", "up", "out", "box", ".", "..", ""];
    let mut path = match random.u8(..8) {
        0 => outside.to_owned(),
        1 => outside.join("box"),
        _ => PathBuf::new(),
    };
    (0..random.u8(1..4)).for_each(|_| path.push(random.choice(names).unwrap()));
    path.into_os_string().into_encoded_bytes()
}

fn request(random: &mut fastrand::Rng, outside: &Path) -> Vec<u8> {
    let number = |random: &mut fastrand::Rng| match random.u8(..8) {
        0 => random.choice([i64::MIN, i64::MAX, u32::MAX.into(), -2]).unwrap(),
        1 => random.i64(..4096),
        _ => random.choice([-1, 0, 1, 2, 0x42, 0x242, 0o700, 0o777]).unwrap(),
    };
    let heading = Heading {
        operation: random.u32(..Request::Entropy as u32 + 3),
        subject: random.choice([FOLLOW, FOLLOW, NO_FOLLOW, 0, 1, 3, 3, 4, 5, i32::MIN, i32::MAX]).unwrap(),
        first: number(random),
        second: number(random),
    };
    let bytes = match random.u8(..8) {
        0 => (0..random.usize(..5000)).map(|_| random.u8(..)).filter(|&byte| byte != b'/').collect(),
        1..4 => [path(random, outside), path(random, outside)].join(&0),
        _ => path(random, outside),
    };
    let mut request = [bytemuck::bytes_of(&heading), &bytes].concat();
    if random.u8(..30) == 0 {
        request.truncate(random.usize(..size_of::<Heading>()));
    }
    request
}

/// Any change to an entry, or a new link to it, shows in its time of change.
fn survey(outside: &Path) -> Vec<(PathBuf, i64, i64)> {
    let entries = fs::read_dir(outside).unwrap().map(|entry| entry.unwrap().path());
    let describe = |path: PathBuf| {
        let status = path.symlink_metadata().unwrap();
        (path, status.ctime(), status.ctime_nsec())
    };
    entries.filter(|path| !path.ends_with("box")).chain([outside.into()]).map(describe).collect()
}

#[test]
fn fuzzed_requests_stay_in_the_sandbox() {
    let seeds = 100 * env::var("ROOKERY_FUZZ").map_or(1, |times| times.parse().unwrap());
    let mut succeeded = [false; Request::Entropy as usize + 1];
    for seed in 0..seeds {
        let temporary = tempfile::tempdir().unwrap();
        let outside = temporary.path().canonicalize().unwrap().join("d/".repeat(DEPTH));
        fs::create_dir_all(outside.join("box/folder")).unwrap();
        fs::write(outside.join("secret"), SECRET).unwrap();
        symlink("..", outside.join("box/up")).unwrap();
        symlink(outside.join("secret"), outside.join("box/out")).unwrap();
        let (before, secret_inode) = (survey(&outside), outside.join("secret").metadata().unwrap().ino());

        let mut service =
            Service::new(FileAccess::Within(Arc::new(Sandbox::open(&outside.join("box")).unwrap())));
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..1000 {
            let request = request(&mut random, &outside);
            let room = random.choice([0, 7, 8, 20, 300, 300, 300, MAX_MESSAGE_BYTES]).unwrap();
            let reply = service.answer(&request, room);
            assert!(
                reply.len() <= room && (reply.len() >= RESULT_BYTES) == (room >= RESULT_BYTES),
                "seed {seed}"
            );
            let Some((result, bytes)) = reply.split_first_chunk() else { continue };
            assert!(!bytes.windows(SECRET.len()).any(|part| part == SECRET), "seed {seed}");
            if i64::from_le_bytes(*result) >= 0 {
                succeeded[usize::from(request[0])] = true;
                let is_status = request[0] == Request::Status as u8;
                assert!(!is_status || bytes[8..16] != secret_inode.to_le_bytes(), "seed {seed}");
            }
        }
        assert_eq!(survey(&outside), before, "seed {seed}");
    }
    let untried: Vec<_> = (0..).map_while(Request::from_repr).filter(|&it| !succeeded[it as usize]).collect();
    assert_eq!(
        untried,
        [Request::UserNumber, Request::GroupNumber, Request::Property],
        "only these need real names"
    );
}
