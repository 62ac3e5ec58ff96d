//! `IO SAVE` changes a file's content, and nothing else about it.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use super::files::SAVE;
use super::{agreed_with_twins, sandbox};
use crate::support::{PYTHON, has_tool, in_namespace, is_permitted, skip};

#[test]
fn every_hard_link_gets_the_new_content() {
    let script = "echo a longer old line >data; ln -f data other
        PROGRAM data 1; cat other; PROGRAM data 3; cat other; ! ls -A . \"$TMPDIR\" | grep .vertigo-";
    assert_eq!(agreed_with_twins(&sandbox(SAVE), script), "new\n".repeat(4));
}

#[test]
fn extended_attributes_and_access_lists_are_neither_lost_nor_gained() {
    // The list lets the user 60001 read. As a folder's default, each new file there would inherit it.
    let tool = r"
import os, struct, sys
entries = [(1, 6, -1), (2, 4, 60001), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
rights = struct.pack('<I', 2) + b''.join(struct.pack('<HHi', *it) for it in entries)
if sys.argv[1] == 'set':
    os.setxattr('in/listed', 'system.posix_acl_access', rights)
    os.setxattr('in/listed', 'user.note', b'kept')
    os.setxattr('in', 'system.posix_acl_default', rights)
for path in sys.argv[2:]:
    print(oct(os.stat(path).st_mode), {it: os.getxattr(path, it) for it in sorted(os.listxattr(path))})
";
    let sandbox = sandbox(SAVE).with("tool.py", tool);
    let prepare = "rm -rf in; mkdir in; touch in/listed in/plain; python3 tool.py set";
    if !has_tool(PYTHON) {
        return;
    } else if sandbox.shell(prepare).status != 0 {
        return skip("a file system with access lists");
    }
    let show = "python3 tool.py get in/listed in/plain";
    let script = format!("{prepare}; PROGRAM in/listed 1; PROGRAM in/plain 1; {show}; cat in/*");
    let before = sandbox.shell(show).success();
    assert_eq!(agreed_with_twins(&sandbox, &script), before + "new\nnew\n");
}

#[test]
fn a_member_of_the_group_saves_without_taking_the_file_over() {
    let as_member = "setpriv --reuid 60002 --regid 60002 --groups 60003";
    if is_permitted(&format!("{as_member} true")) {
        let sandbox = sandbox(SAVE);
        sandbox.run(&["build", "main.vtgo"]).success();
        let script = format!(
            "chmod 755 . main; mkdir team; echo old >team/data; chown -R 60001:60003 team
            chmod 660 team/data
            for mode in 770 550; do
              chmod $mode team; {as_member} ./main team/data $mode
              stat -c '%u %g %a %s' team/data; ls -A team
            done"
        );
        let expected = "60001 60003 660 3080\ndata\n60001 60003 660 2200\ndata\n";
        assert_eq!(sandbox.shell(&script).success(), expected);
    }
}

#[test]
fn a_file_may_be_a_mount_point_in_a_folder_that_is_read_only() {
    if is_permitted(&in_namespace("mount -t tmpfs none .")) {
        let sandbox = sandbox(SAVE).with("in/data", "").with("real", "");
        let script = "mount --bind real in/data; PROGRAM in/data 1; cat real; ls -A in
            mount --rbind in in; mount -o remount,bind,ro in; PROGRAM in/data 2; cat real";
        assert_eq!(agreed_with_twins(&sandbox, &in_namespace(script)), "new\ndata\nnew\nnew\n");
    }
}

#[test]
fn a_full_disk_leaves_a_file_as_it_was() {
    if is_permitted(&in_namespace("mount -t tmpfs none .")) {
        // The first size has no room for a draft, and the second has room for nothing else.
        let script = "mount -t tmpfs -o size=64k none in; echo old >in/data; ln in/data in/other
            for lines in 90000 12000; do ! PROGRAM in/data $lines 2>/dev/null; done
            cat in/data; ls -A in";
        let sandbox = sandbox(SAVE).with("in/data", "");
        assert_eq!(agreed_with_twins(&sandbox, &in_namespace(script)), "old\ndata\nother\n");
        let append =
            "IMPORT io / IMPORT text / REG x / TEXT REPEAT x \"x\" 70000 / IO APPEND LIN0 x";
        let sandbox = super::sandbox(append).with("in/data", "");
        assert_eq!(agreed_with_twins(&sandbox, &in_namespace(script)), "old\ndata\nother\n");
    }
}

/// A hard link has the draft named for most of each save.
#[test]
fn a_request_to_stop_leaves_a_whole_file_and_no_draft() {
    let program = "IMPORT io / IMPORT array / NEW s / MATH ADD LTM 100000000 0 / LOOP / \
                   ARRAY FILL s 20000 CLI / IO SAVE s \"in/data\" / ENDLOOP";
    let sandbox = sandbox(program).with("in/data", "");
    fs::hard_link(sandbox.path("in/data"), sandbox.path("other")).unwrap();
    for round in 0..30 {
        let signal = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP][round % 3];
        fs::write(sandbox.path("in/data"), "").unwrap();
        let mut child = sandbox.vertigo(&["interpret", "main.vtgo"]).spawn().unwrap();
        while fs::metadata(sandbox.path("other")).unwrap().len() == 0 {
            std::thread::sleep(Duration::from_millis(1));
        }
        sandbox.shell(&format!("kill -{signal} {}", child.id())).success();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        let content = sandbox.read("in/data");
        assert!(content == content.split_inclusive('\n').next().unwrap().repeat(20000));
        assert_eq!(fs::read_dir(sandbox.path("in")).unwrap().count(), 1);
    }
}
