//! A *habit* is a word that another language has and Vertigo lacks. These tables say what to write in
//! its place, for `explain` and for the errors about unknown instructions and operations.

struct Habit {
    /// In capitals, with spaces between them.
    words: &'static str,
    /// A line of help.
    advice: &'static str,
}

const fn habit(words: &'static str, advice: &'static str) -> Habit {
    Habit { words, advice }
}

impl Habit {
    fn words(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.words.split(' ')
    }

    fn among(table: &'static [Self], word: &str) -> Option<&'static Self> {
        table.iter().find(|habit| habit.words().any(|it| it.eq_ignore_ascii_case(word)))
    }
}

pub const COMMENT: &str = "a comment starts with `;`";
pub const COPYING: &str = "to set a register, `PUSH` the value and `POP` it into the register";
pub const PRINTING: &str = "to print a value, write it to `ODA`, as in `CONCAT ODA \"text\" \"\"`";
pub const READING: &str = "`IN` reads a line into `IDA`, and its one operand is a prompt";
pub const SELECTING: &str = "a stack is selected by its name alone on a line";
pub const DECLARING: &str =
    "`REG name` declares a variable; `PUSH` a value and `POP` it into that register";
const TESTING: &str = "`CMP` two values, and then use `JUMPEQ`, `JUMPNEQ`, `JUMPGT` or `JUMPLT`";

/// Words that start a statement elsewhere.
const STATEMENTS: &[Habit] = &[
    habit(
        "PRINT PRINTLN PRINTF PUTS PUTCHAR OUT OUTPUT ECHO SAY SHOW DISPLAY EMIT COUT WRITELN \
         WRITELINE CONSOLE.LOG",
        PRINTING,
    ),
    habit("INPUT READ READLN READLINE GETS GETLINE GETCHAR SCAN SCANF CIN PROMPT ASK", READING),
    habit("MOV MOVE LET STORE ASSIGN", COPYING),
    habit("VAR DIM LOCAL GLOBAL DECLARE", DECLARING),
    habit("CONST FINAL DEFINE", "`IM name value` defines a constant, which is read as `+name`"),
    habit("SELECT USE", SELECTING),
    habit(
        "IF THEN ELSE ELIF ELSIF ELSEIF ENDIF FI UNLESS SWITCH CASE MATCH WHEN TEST COMPARE JZ JNZ \
         JE JNE JEQ JG JL JGT JLT BEQ BNE JUMPZ JUMPNZ JUMPIF",
        TESTING,
    ),
    habit("JUMPGE JUMPGTE JGE", "write both `JUMPGT` and `JUMPEQ`, which test the same `CMP`"),
    habit("JUMPLE JUMPLTE JLE", "write both `JUMPLT` and `JUMPEQ`, which test the same `CMP`"),
    habit("GOTO LABEL", "`JUMP name` goes to `POINT name`"),
    habit(
        "FOR FOREACH WHILE REPEAT UNTIL DO NEXT WEND ENDFOR ENDWHILE RANGE",
        "`LOOP` and `ENDLOOP` count up to `LTM`; other loops use jumps",
    ),
    habit("BREAK CONTINUE", "`JUMP` to a label after `ENDLOOP`, or just before it"),
    habit(
        "DEF FN FUN FUNC FUNCTION PROC PROCEDURE LAMBDA VOID",
        "a subroutine runs from `SUB name` to `ENDSUB`",
    ),
    habit("GOSUB JSR", "`CALL name` runs a subroutine"),
    habit(
        "RET RETURN YIELD",
        "a subroutine returns at `ENDSUB`; jump to a label just before it, and leave any result \
         on a stack or in a register",
    ),
    habit("END", "`ENDLOOP` and `ENDSUB` are one word each, and `INT 0` ends the program"),
    habit("BEGIN { }", "only `LOOP` and `SUB` start a block, and `ENDLOOP` and `ENDSUB` end one"),
    habit("EXIT HALT QUIT STOP", "`INT 0` ends the program"),
    habit(
        "TRY CATCH EXCEPT FINALLY",
        "an error cannot be caught, so test first, as with `CMP`, `TABLE HAS` or `IO EXISTS`",
    ),
    habit(
        "THROW RAISE ASSERT PANIC",
        "to fail, write a message with `IO WARN` and end with `IO EXIT 1`, after `IMPORT io`",
    ),
    habit("PASS NOP NOOP", "leave the line out; a block may be empty"),
    habit("REM", COMMENT),
    habit("INC DEC INCREMENT DECREMENT", "write `MATH ADD n n 1` or `MATH MINUS n n 1`"),
    habit("OVER", "`PICK 1` copies the second item"),
    habit("PEEK", "`@` is the top item, and `@1` the one below it"),
    habit("SLEEP DELAY PAUSE", "`WAIT` pauses, for hundredths of a second"),
    habit("INCLUDE REQUIRE USING", "`BRING` reads a library, and `IMPORT` a module"),
    habit("FROM", "`IMPORT name` enables the whole of a module"),
    habit(
        "APPEND",
        "`PUSH` adds to the current stack, `CONCAT` to a string, and `IO APPEND` to a file",
    ),
];

/// Things that other languages name. Alone on a line, one is more likely the name of a stack.
const NOTIONS: &[Habit] = &[
    habit("VARIABLE REGISTER", DECLARING),
    habit("COMMENT", COMMENT),
    habit("LEN LENGTH", "`$name` is a stack's depth, and `STRLEN` gives a string's length"),
    habit("LIST VECTOR STACK", "`NEW name` creates a stack, which `ARRAY` can index and sort"),
    habit(
        "DICT MAP HASHMAP CLASS STRUCT OBJECT",
        "`TABLE NEW name` creates a table of keys and values, after `IMPORT table`",
    ),
    habit("STR STRING FORMAT", "`CONCAT` makes a string of any two values"),
    habit("MIN MAX", TESTING),
    habit("RAND", "`RANDOM INT` and `RANDOM FLOAT` give random numbers, after `IMPORT random`"),
    habit("OPEN FILE", "`IO LOAD` reads a file and `IO SAVE` writes one, after `IMPORT io`"),
    habit("ARGV ARGS", "`LIN0`, `LIN1` and so on hold the program's arguments"),
    habit("MAIN", "a program needs no main function, and runs from its first line"),
    habit("NULL NIL", "`NONE` is the value of a register that has not been written"),
];

/// For an instruction, the words that are no operations of it.
const OPERATIONS: &[(&str, Habit)] = &[
    ("ARRAY", habit("APPEND PUSH ADD", "select the stack, and `PUSH` the value")),
    ("ARRAY", habit("POP", "select the stack, and `POP` into a register")),
    ("ARRAY", habit("DELETE REMOVE", "select the stack; `PPICK` raises an item, for `DROP`")),
    ("ARRAY", habit("LEN LENGTH SIZE COUNT", "`$name` is a stack's depth")),
    ("ARRAY", habit("NEW CLEAR", "`NEW name` creates a stack, or empties it")),
    ("ARRAY", habit("JOIN", "`TEXT JOIN` joins a stack's items, after `IMPORT text`")),
    ("ARRAY", habit("SHUFFLE", "`RANDOM SHUFFLE` shuffles a stack, after `IMPORT random`")),
    ("TEXT", habit("APPEND ADD CONCAT", "`CONCAT` joins two values")),
    ("TEXT", habit("LEN LENGTH SIZE", "`STRLEN` gives a string's length")),
    ("TEXT", habit("EQUAL COMPARE", "`STRCMP` compares two strings")),
    ("TABLE", habit("CLEAR", "`TABLE NEW` empties a table that exists")),
    ("IO", habit("READ", "`IO LINE` reads a line of input, and `IO LOAD` a file")),
    ("INTEGER", habit("NOT", "subtract it from -1 with `MATH MINUS`, which inverts each bit")),
];

/// For the first word of a line, with whatever is joined to it, as in `System.out.println(x)`.
pub fn of_first_word(word: &str, is_alone: bool) -> Option<&'static str> {
    let name = word.split(['(', '<', '>']).next()?.trim_end_matches(['!', ':']);
    let find = |name| {
        let may_be_notion = !is_alone || word.contains('(');
        Habit::among(STATEMENTS, name).or(Habit::among(NOTIONS, name).filter(|_| may_be_notion))
    };
    Some(find(name).or_else(|| find(name.rsplit(['.', ':']).next()?))?.advice)
}

pub fn of_operation(instruction: &str, word: &str) -> Option<&'static str> {
    let mut habits = OPERATIONS.iter().filter(|(owner, _)| *owner == instruction).map(|it| &it.1);
    Some(habits.find(|habit| habit.words().any(|it| it.eq_ignore_ascii_case(word)))?.advice)
}

#[test]
fn no_habit_is_an_instruction_or_has_two_rows() {
    use super::instructions::{Form, module_of_instruction};

    let mut seen = rustc_hash::FxHashSet::default();
    for word in STATEMENTS.iter().chain(NOTIONS).flat_map(Habit::words) {
        assert!(!word.is_empty() && seen.insert(word), "{word}");
        assert!(Form::named(word).is_none() && module_of_instruction(word).is_none(), "{word}");
    }
}
