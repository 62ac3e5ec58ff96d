//! Links, owners, modes and writes that fail.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;

use super::{TIDY, UNTIDY, formatted_in};
use crate::support::{Outcome, Sandbox, VERTIGO};

const NOBODY: u32 = 65534;

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
}

fn is_root(sandbox: &Sandbox) -> bool {
    fs::metadata(sandbox.path(".")).unwrap().uid() == 0
}

/// Root may write anywhere, so it has another user run a copy that they can reach.
fn format_without_privilege(sandbox: &Sandbox, name: &str) -> Outcome {
    if !is_root(sandbox) {
        return sandbox.run(&["fmt", name]);
    }
    set_mode(sandbox, ".", 0o755);
    // A copy that this process wrote could still be open in another test's child.
    Outcome::of(sandbox.command("cp").args([VERTIGO, "vertigo"])).success();
    Outcome::of(sandbox.command("./vertigo").args(["fmt", name]).uid(NOBODY).gid(NOBODY))
}

#[test]
fn a_file_keeps_its_mode_and_its_owner() {
    for mode in [0o600, 0o664, 0o755] {
        let sandbox = Sandbox::with_main(UNTIDY);
        let path = sandbox.path("main.vtgo");
        if is_root(&sandbox) {
            chown(&path, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        set_mode(&sandbox, "main.vtgo", mode);
        let access = || fs::metadata(&path).map(|it| (it.mode(), it.uid(), it.gid())).unwrap();
        let old = access();
        sandbox.shell("umask 077; \"$0\" fmt main.vtgo").success();
        assert_eq!((sandbox.read("main.vtgo").as_str(), access()), (TIDY, old));
    }
}

#[test]
fn a_link_stays_a_link() {
    let sandbox = Sandbox::new().with("real/main.vtgo", UNTIDY);
    symlink("real/main.vtgo", sandbox.path("tool")).unwrap();
    assert_eq!(sandbox.run(&["fmt", "--check", "tool", "real"]).stdout, "tool\n");
    assert_eq!(formatted_in(&sandbox, "tool"), TIDY);
    assert!(sandbox.path("tool").is_symlink());
    assert_eq!(sandbox.read("real/main.vtgo"), TIDY);
}

#[test]
fn a_program_beside_a_link_to_a_library_counts() {
    for (target, link) in [("../common", "app/libs"), ("../common/words.vtgo", "app/words.vtgo")] {
        let sandbox = Sandbox::new()
            .with("app/main.vtgo", "BRING words\nNEW dup\n")
            .with("common/words.vtgo", "f:\ndup\nswap\n");
        symlink(target, sandbox.path(link)).unwrap();
        sandbox.run(&["fmt", link]).success();
        assert_eq!(sandbox.read("common/words.vtgo"), "f:\n  dup\n  SWAP\n", "{link}");
    }
}

#[test]
fn a_search_follows_no_link_to_a_folder_and_reports_a_broken_one() {
    let sandbox = Sandbox::new().with("app/main.vtgo", UNTIDY).with("outside/a.vtgo", UNTIDY);
    symlink("../outside", sandbox.path("app/linked")).unwrap();
    symlink("nowhere", sandbox.path("app/broken.vtgo")).unwrap();
    let outcome = sandbox.run(&["fmt", "app"]);
    outcome.assert_says("cannot read `app/broken.vtgo`: no such file or directory");
    assert_eq!([sandbox.read("app/main.vtgo"), sandbox.read("outside/a.vtgo")], [TIDY, UNTIDY]);
}

#[test]
fn a_pipe_is_not_waited_on() {
    let sandbox = Sandbox::new().with("words.vtgo", "f:\ndup\n");
    let outcome = sandbox.shell("mkfifo pipe.vtgo; \"$0\" fmt . pipe.vtgo");
    outcome.assert_says("`pipe.vtgo` is not formatted, since it is not a regular file");
    assert_eq!(sandbox.read("words.vtgo"), "f:\n  DUP\n");
}

#[test]
fn a_write_that_finds_no_room_leaves_the_file_whole_and_no_other() {
    let old = UNTIDY.repeat(1000);
    let sandbox = Sandbox::with_main(&old);
    let outcome = sandbox.shell("trap '' XFSZ; ulimit -f 8; exec \"$0\" fmt main.vtgo");
    outcome.assert_says("cannot write `main.vtgo`: file too large");
    let killed = sandbox.shell("ulimit -c 0; ulimit -f 8; exec \"$0\" fmt main.vtgo");
    assert_eq!(killed.status, -libc::SIGXFSZ);
    assert_eq!(sandbox.read("main.vtgo"), old);
    assert_eq!(sandbox.files(), ["main.vtgo"]);
}

#[test]
fn a_file_in_a_folder_that_cannot_be_written_is_formatted() {
    let sandbox = Sandbox::new().with("locked/main.vtgo", UNTIDY);
    set_mode(&sandbox, "locked/main.vtgo", 0o666);
    set_mode(&sandbox, "locked", 0o555);
    let outcome = format_without_privilege(&sandbox, "locked/main.vtgo");
    set_mode(&sandbox, "locked", 0o755);
    outcome.success();
    assert_eq!(sandbox.read("locked/main.vtgo"), TIDY);
    assert_eq!(fs::read_dir(sandbox.path("locked")).unwrap().count(), 1);
}

#[test]
fn a_file_that_only_others_may_write_is_refused() {
    let sandbox = Sandbox::new().with("open/main.vtgo", UNTIDY);
    set_mode(&sandbox, "open/main.vtgo", 0o464);
    set_mode(&sandbox, "open", 0o777);
    let outcome = format_without_privilege(&sandbox, "open/main.vtgo");
    outcome.assert_says("cannot write `open/main.vtgo`: permission denied");
    assert_eq!(sandbox.read("open/main.vtgo"), UNTIDY);
}
