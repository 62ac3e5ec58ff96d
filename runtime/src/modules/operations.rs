//! The table of operations. The checker, the warnings, the interpreter, the lowering, the optimiser
//! and the test of the reference all read it, and each row also yields a routine for compiled code.
//!
//! A row is `Variant routine "NAME" (parameters) -> kinds = function;`. The types of parameters are
//! in [`parameters`](super::parameters). Stacks and tables come before values. An optional operand
//! is a second row of the same name.

/// Hands the table to another macro, after the tokens in its braces.
macro_rules! with_operations {
    ($consumer:ident! { $($first:tt)* }) => { $consumer! {
        { $($first)* }

        Amath "amath" "AMATH" {
            Sin sin "SIN" (x: Real) -> FLOAT = amath::sin;
            Cos cos "COS" (x: Real) -> FLOAT = amath::cos;
            Tan tan "TAN" (x: Real) -> FLOAT = amath::tan;
            Asin asin "ASIN" (x: Real) -> FLOAT = amath::asin;
            Acos acos "ACOS" (x: Real) -> FLOAT = amath::acos;
            Atan atan "ATAN" (x: Real) -> FLOAT = amath::atan;
            Atan2 atan2 "ATAN2" (y: Real, x: Real) -> FLOAT = amath::atan2;
            Log log "LOG" (x: Real) -> FLOAT = amath::log;
            Log10 log10 "LOG10" (x: Real) -> FLOAT = amath::log10;
            Exp exp "EXP" (x: Real) -> FLOAT = amath::exp;
            Sqrt sqrt "SQRT" (x: Real) -> FLOAT = amath::sqrt;
            Abs abs "ABS" (x: RealOrComplex) -> WHOLE | FLOAT = amath::abs;
            Floor floor "FLOOR" (x: Real) -> WHOLE = amath::floor;
            Ceil ceil "CEIL" (x: Real) -> WHOLE = amath::ceil;
            Round round "ROUND" (x: Real) -> WHOLE = amath::round;
            RoundTo round_to "ROUND" (x: Real, digits: Real) -> WHOLE | FLOAT = amath::round_to;
            Factorial factorial "FACTORIAL" (n: Integer) -> WHOLE = amath::factorial;
            Gcd gcd "GCD" (x: Real, y: Real) -> WHOLE = amath::greatest_common_divisor;
            Lcm lcm "LCM" (x: Real, y: Real) -> WHOLE = amath::least_common_multiple;
            Complex complex "COMPLEX" (x: Real, y: Real) -> COMPLEX = amath::complex;
            RealPart real_part "REALPART" (z: Complex) -> FLOAT = amath::real_part;
            ImagPart imag_part "IMAGPART" (z: Complex) -> FLOAT = amath::imaginary_part;
            Conjugate conjugate "CONJUGATE" (z: Complex) -> COMPLEX = amath::conjugate;
            Magnitude magnitude "MAGNITUDE" (z: Complex) -> FLOAT = amath::magnitude;
            Phase phase "PHASE" (z: Complex) -> FLOAT = amath::phase;
        }

        Text "text" "TEXT" {
            TextAt text_at "AT" (string: Str, index: Count) -> TEXT = text::at;
            TextSlice text_slice "SLICE" (string: Str, from: Bound, to: Bound) -> TEXT = text::slice;
            TextFind text_find "FIND" (string: Str, part: Str) -> INT = text::find;
            TextFindFrom text_find_from "FIND" (string: Str, part: Str, from: Count) -> INT
                = text::find_from;
            TextReplace text_replace "REPLACE" (string: Str, old: Str, new: Str) -> TEXT
                = text::replace;
            TextRepeat text_repeat "REPEAT" (string: Str, count: Count) -> TEXT = text::repeat;
            TextUpper text_upper "UPPER" (string: Str) -> TEXT = text::upper;
            TextLower text_lower "LOWER" (string: Str) -> TEXT = text::lower;
            TextTrim text_trim "TRIM" (string: Str) -> TEXT = text::trim;
            TextCode text_code "CODE" (character: Str) -> INT = text::code;
            TextChar text_char "CHAR" (code: Count) -> TEXT = text::character;
            TextNumber text_number "NUMBER" (string: Str) -> WHOLE | FLOAT | NONE = text::number;
            TextFixed text_fixed "FIXED" (number: Real, digits: Count) -> TEXT = text::fixed;
            TextPad text_pad "PAD" (value: Any, width: Count) -> TEXT = text::pad;
            TextPadWith text_pad_with "PAD" (value: Any, width: Count, fill: Str) -> TEXT
                = text::pad_with;
            TextSplit text_split "SPLIT" (stack: FilledStack, string: Str) = text::split;
            TextSplitAt text_split_at "SPLIT" (stack: FilledStack, string: Str, separator: Str)
                = text::split_at;
            TextJoin text_join "JOIN" (stack: ReadStack, separator: Str) -> TEXT = text::join;
        }

        Array "array" "ARRAY" {
            ArrayGet array_get "GET" (stack: ReadStack, index: ItemIndex) -> ANY = array::get;
            ArraySet array_set "SET" (stack: FilledStack, index: ItemIndex, value: Any) = array::set;
            ArrayFill array_fill "FILL" (stack: FilledStack, count: Count, value: Any) = array::fill;
            ArraySort array_sort "SORT" (stack: ChangedStack) = array::sort;
            ArrayReverse array_reverse "REVERSE" (stack: ChangedStack) = array::reverse;
            ArrayCopy array_copy "COPY" (stack: FilledStack, source: ReadStack) = array::copy;
        }

        Table "table" "TABLE" {
            TableNew table_new "NEW" (table: NewTable) = table::empty;
            TableSet table_set "SET" (table: FilledTable, key: Key, value: Any) = table::set;
            TableDelete table_delete "DELETE" (table: ChangedTable, key: Key) = table::delete;
            TableGet table_get "GET" (table: ReadTable, key: Key) -> ANY = table::get;
            TableGetOr table_get_or "GET" (table: ReadTable, key: Key, default: Any) -> ANY
                = table::get_or;
            TableHas table_has "HAS" (table: ReadTable, key: Key) -> INT = table::has;
            TableSize table_size "SIZE" (table: ReadTable) -> INT = table::size;
            TableKeys table_keys "KEYS" (stack: FilledStack, table: ReadTable) = table::keys;
        }

        Integer "integer" "INTEGER" {
            IntegerDiv integer_div "DIV" (a: Integer, b: Integer) -> WHOLE = integer::quotient;
            IntegerAnd integer_and "AND" (a: Integer, b: Integer) -> WHOLE = integer::and;
            IntegerOr integer_or "OR" (a: Integer, b: Integer) -> WHOLE = integer::or;
            IntegerXor integer_xor "XOR" (a: Integer, b: Integer) -> WHOLE = integer::xor;
            IntegerShl integer_shl "SHL" (a: Integer, count: Count) -> WHOLE = integer::shift_left;
            IntegerShr integer_shr "SHR" (a: Integer, count: Count) -> WHOLE = integer::shift_right;
            IntegerSqrt integer_sqrt "SQRT" (a: Integer) -> WHOLE = integer::square_root;
            IntegerPowmod integer_powmod "POWMOD"
                (base: Integer, exponent: Integer, modulus: Integer) -> WHOLE
                = integer::modular_power;
        }

        Random "random" "RANDOM" {
            RandomSeed random_seed "SEED" (state: Chance, seed: Integer) = random::seed;
            RandomShuffle random_shuffle "SHUFFLE" (state: Chance, stack: ChangedStack)
                = random::shuffle;
            RandomInt random_int "INT" (state: Chance, low: Integer, high: Integer) -> WHOLE
                = random::integer;
            RandomFloat random_float "FLOAT" (state: Chance) -> FLOAT = random::float;
        }

        Io "io" "IO" {
            IoLine io_line "LINE" () -> TEXT | NONE = io::line;
            IoWrite io_write "WRITE" (value: Any) = io::write;
            IoWarn io_warn "WARN" (value: Any) = io::warn;
            IoLoad io_load "LOAD" (stack: FilledStack, path: Path) = io::load;
            IoSave io_save "SAVE" (stack: ReadStack, path: Path) = io::save;
            IoAppend io_append "APPEND" (path: Path, value: Any) = io::append;
            IoExists io_exists "EXISTS" (path: Path) -> INT = io::exists;
            IoEnv io_env "ENV" (name: Str) -> TEXT | NONE = io::variable;
            IoClock io_clock "CLOCK" () -> FLOAT = io::clock;
            IoExit io_exit "EXIT" (status: Count) = io::exit;
        }
    }};
}

pub(crate) use with_operations;
