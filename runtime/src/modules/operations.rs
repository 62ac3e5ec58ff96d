//! The table of operations. The checker, the warnings, the interpreter, the lowering, the optimiser
//! and the test of the reference all read it, and each row also yields a routine for compiled code.
//!
//! A row is `Variant routine "NAME" (parameters) -> kinds = function;`. The types of parameters are
//! in [`parameters`](super::parameters). Stacks and tables come before values. An optional operand
//! is a second row of the same name.
//!
//! The comment above a module or a row is its summary, which users read and `docs/modules.md`
//! repeats. Where two rows have one name, the summary of the second describes both.

/// Hands the table to another macro, after the tokens in its braces.
macro_rules! with_operations {
    ($consumer:ident! { $($first:tt)* }) => { $consumer! {
        { $($first)* }

        /// Computes roots, logarithms and trigonometric functions, rounds numbers, and works with
        /// complex numbers.
        Amath "amath" "AMATH" {
            /// Gives the sine of an angle in radians.
            Sin sin "SIN" (x: Real) -> FLOAT = amath::sin;
            /// Gives the cosine of an angle in radians.
            Cos cos "COS" (x: Real) -> FLOAT = amath::cos;
            /// Gives the tangent of an angle in radians.
            Tan tan "TAN" (x: Real) -> FLOAT = amath::tan;
            /// Gives the angle, in radians, whose sine is `x`.
            Asin asin "ASIN" (x: Real) -> FLOAT = amath::asin;
            /// Gives the angle, in radians, whose cosine is `x`.
            Acos acos "ACOS" (x: Real) -> FLOAT = amath::acos;
            /// Gives the angle, in radians, whose tangent is `x`.
            Atan atan "ATAN" (x: Real) -> FLOAT = amath::atan;
            /// Gives the angle, in radians, from the positive x axis to the point (`x`, `y`).
            Atan2 atan2 "ATAN2" (y: Real, x: Real) -> FLOAT = amath::atan2;
            /// Gives the natural logarithm of `x`.
            Log log "LOG" (x: Real) -> FLOAT = amath::log;
            /// Gives the logarithm of `x` to base 10.
            Log10 log10 "LOG10" (x: Real) -> FLOAT = amath::log10;
            /// Gives e to the power of `x`.
            Exp exp "EXP" (x: Real) -> FLOAT = amath::exp;
            /// Gives the square root of `x`, as a float.
            Sqrt sqrt "SQRT" (x: Real) -> FLOAT = amath::sqrt;
            /// Gives the absolute value of `x`, which may be complex.
            Abs abs "ABS" (x: RealOrComplex) -> WHOLE | FLOAT = amath::abs;
            /// Gives `x` rounded down, as an integer.
            Floor floor "FLOOR" (x: Real) -> WHOLE = amath::floor;
            /// Gives `x` rounded up, as an integer.
            Ceil ceil "CEIL" (x: Real) -> WHOLE = amath::ceil;
            /// Gives the integer nearest to `x`.
            Round round "ROUND" (x: Real) -> WHOLE = amath::round;
            /// Gives the integer nearest to `x`. With `digits`, it rounds `x` to that many digits
            /// after the point instead. A tie goes to the even neighbour.
            RoundTo round_to "ROUND" (x: Real, digits: Real) -> WHOLE | FLOAT = amath::round_to;
            /// Gives the factorial of `n`, which must be an integer.
            Factorial factorial "FACTORIAL" (n: Integer) -> WHOLE = amath::factorial;
            /// Gives the greatest common divisor of `x` and `y`. Floats are truncated first.
            Gcd gcd "GCD" (x: Real, y: Real) -> WHOLE = amath::greatest_common_divisor;
            /// Gives the least common multiple of `x` and `y`. Floats are truncated first.
            Lcm lcm "LCM" (x: Real, y: Real) -> WHOLE = amath::least_common_multiple;
            /// Gives the complex number whose real part is `x` and whose imaginary part is `y`.
            Complex complex "COMPLEX" (x: Real, y: Real) -> COMPLEX = amath::complex;
            /// Gives the real part of a complex number, as a float.
            RealPart real_part "REALPART" (z: Complex) -> FLOAT = amath::real_part;
            /// Gives the imaginary part of a complex number, as a float.
            ImagPart imag_part "IMAGPART" (z: Complex) -> FLOAT = amath::imaginary_part;
            /// Gives the conjugate of a complex number.
            Conjugate conjugate "CONJUGATE" (z: Complex) -> COMPLEX = amath::conjugate;
            /// Gives a complex number's distance from 0.
            Magnitude magnitude "MAGNITUDE" (z: Complex) -> FLOAT = amath::magnitude;
            /// Gives a complex number's angle, in radians.
            Phase phase "PHASE" (z: Complex) -> FLOAT = amath::phase;
        }

        /// Takes strings apart, searches them and formats values.
        Text "text" "TEXT" {
            /// Gives the character at that index. The first character is 0, and the last is -1.
            TextAt text_at "AT" (string: Str, index: Integer) -> TEXT = text::at;
            /// Gives the characters from index `from` up to, but not including, `to`. The first
            /// character is 0, and the last is -1. A bound that is None or out of range stands for
            /// that end of the string.
            TextSlice text_slice "SLICE" (string: Str, from: Bound, to: Bound) -> TEXT = text::slice;
            /// Gives the index, from 0, at which `part` first occurs in the string, or -1 if it
            /// does not occur.
            TextFind text_find "FIND" (string: Str, part: Str) -> INT = text::find;
            /// Gives the index, from 0, at which `part` first occurs in the string, or -1 if it
            /// does not occur. With `from`, the search starts at that index.
            TextFindFrom text_find_from "FIND" (string: Str, part: Str, from: Count) -> INT
                = text::find_from;
            /// Gives the string with `new` in place of each `old`.
            TextReplace text_replace "REPLACE" (string: Str, old: Str, new: Str) -> TEXT
                = text::replace;
            /// Gives that many copies of the string, joined together. A count below 1 gives the
            /// empty string.
            TextRepeat text_repeat "REPEAT" (string: Str, count: Count) -> TEXT = text::repeat;
            /// Gives the string in capitals.
            TextUpper text_upper "UPPER" (string: Str) -> TEXT = text::upper;
            /// Gives the string in small letters.
            TextLower text_lower "LOWER" (string: Str) -> TEXT = text::lower;
            /// Gives the string without the white space at its ends.
            TextTrim text_trim "TRIM" (string: Str) -> TEXT = text::trim;
            /// Gives the Unicode code point of a string of one character.
            TextCode text_code "CODE" (character: Str) -> INT = text::code;
            /// Gives the character that has that Unicode code point, as a string.
            TextChar text_char "CHAR" (code: Integer) -> TEXT = text::character;
            /// Gives the number that the string spells, or None if it spells none.
            TextNumber text_number "NUMBER" (string: Str) -> WHOLE | FLOAT | NONE = text::number;
            /// Gives the number as a string, with that many digits after the point.
            TextFixed text_fixed "FIXED" (number: Real, digits: Integer) -> TEXT = text::fixed;
            /// Gives the value's printed form, with spaces before it up to `width` characters. A
            /// negative width puts them after it.
            TextPad text_pad "PAD" (value: Any, width: Count) -> TEXT = text::pad;
            /// Gives the value's printed form, with spaces before it up to `width` characters. A
            /// negative width puts them after it. With `fill`, that character is used in place of
            /// the space.
            TextPadWith text_pad_with "PAD" (value: Any, width: Count, fill: Str) -> TEXT
                = text::pad_with;
            /// Replaces the stack's items with the words of the string, the first at the bottom.
            TextSplit text_split "SPLIT" (stack: FilledStack, string: Str) = text::split;
            /// Replaces the stack's items with the words of the string, the first at the bottom.
            /// With a separator, the string is cut at each separator instead of at white space. The
            /// separator `""` cuts it into characters.
            TextSplitAt text_split_at "SPLIT" (stack: FilledStack, string: Str, separator: Str)
                = text::split_at;
            /// Gives one string of the stack's items as they print, from the bottom up, with the
            /// separator between them.
            TextJoin text_join "JOIN" (stack: ReadStack, separator: Str) -> TEXT = text::join;
        }

        /// Reads and changes any item of a stack by its index, and sorts stacks.
        Array "array" "ARRAY" {
            /// Gives the item at that index, and leaves it on the stack. The bottom item is 0, and
            /// the top item is -1.
            ArrayGet array_get "GET" (stack: ReadStack, index: ItemIndex) -> ANY = array::get;
            /// Replaces the item at that index with the value. The bottom item is 0, and the top
            /// item is -1.
            ArraySet array_set "SET" (stack: FilledStack, index: ItemIndex, value: Any) = array::set;
            /// Replaces the stack's items with that many copies of the value.
            ArrayFill array_fill "FILL" (stack: FilledStack, count: Integer, value: Any) = array::fill;
            /// Sorts the stack, with the least item at the bottom. The items must be all numbers or
            /// all strings, and equal ones keep their order.
            ArraySort array_sort "SORT" (stack: ChangedStack) = array::sort;
            /// Turns the stack upside down.
            ArrayReverse array_reverse "REVERSE" (stack: ChangedStack) = array::reverse;
            /// Replaces the items of `stack` with those of the stack `source`.
            ArrayCopy array_copy "COPY" (stack: FilledStack, source: ReadStack) = array::copy;
        }

        /// Keeps values in named tables, and looks them up by key.
        Table "table" "TABLE" {
            /// Creates a table, or empties an existing one.
            TableNew table_new "NEW" (table: NewTable) = table::empty;
            /// Stores the value under the key, in place of any value that the key had. A key is a
            /// number or a string.
            TableSet table_set "SET" (table: FilledTable, key: Key, value: Any) = table::set;
            /// Removes the key and its value from the table. A missing key is not an error.
            TableDelete table_delete "DELETE" (table: ChangedTable, key: Key) = table::delete;
            /// Gives the value that is stored under the key.
            TableGet table_get "GET" (table: ReadTable, key: Key) -> ANY = table::get;
            /// Gives the value that is stored under the key. A missing key gives the default, or is
            /// a KeyError if there is no default.
            TableGetOr table_get_or "GET" (table: ReadTable, key: Key, default: Any) -> ANY
                = table::get_or;
            /// Gives 1 if the table has the key, and otherwise 0.
            TableHas table_has "HAS" (table: ReadTable, key: Key) -> INT = table::has;
            /// Gives the number of keys in the table.
            TableSize table_size "SIZE" (table: ReadTable) -> INT = table::size;
            /// Replaces the stack's items with the table's keys. They are in the order in which
            /// they were added, the first at the bottom.
            TableKeys table_keys "KEYS" (stack: FilledStack, table: ReadTable) = table::keys;
        }

        /// Does whole division, bit operations and modular powers on integers of any size.
        Integer "integer" "INTEGER" {
            /// Gives `a` divided by `b` and rounded down, so -7 by 2 is -4.
            IntegerDiv integer_div "DIV" (a: Integer, b: Integer) -> WHOLE = integer::quotient;
            /// Gives the bits that are set in both `a` and `b`.
            IntegerAnd integer_and "AND" (a: Integer, b: Integer) -> WHOLE = integer::and;
            /// Gives the bits that are set in `a`, in `b` or in both.
            IntegerOr integer_or "OR" (a: Integer, b: Integer) -> WHOLE = integer::or;
            /// Gives the bits that are set in just one of `a` and `b`.
            IntegerXor integer_xor "XOR" (a: Integer, b: Integer) -> WHOLE = integer::xor;
            /// Gives `a` shifted left by that many bits. No bits are lost, as integers have no
            /// fixed size.
            IntegerShl integer_shl "SHL" (a: Integer, count: Integer) -> WHOLE = integer::shift_left;
            /// Gives `a` shifted right by that many bits, which rounds down.
            IntegerShr integer_shr "SHR" (a: Integer, count: Integer) -> WHOLE = integer::shift_right;
            /// Gives the square root of an integer, rounded down.
            IntegerSqrt integer_sqrt "SQRT" (a: Integer) -> WHOLE = integer::square_root;
            /// Gives the remainder of `base` to the power of `exponent`, divided by `modulus`. The
            /// result has the sign of the modulus. A negative exponent uses the base's modular
            /// inverse.
            IntegerPowmod integer_powmod "POWMOD"
                (base: Integer, exponent: Integer, modulus: Integer) -> WHOLE
                = integer::modular_power;
        }

        /// Draws random numbers and shuffles stacks.
        Random "random" "RANDOM" {
            /// Starts the random numbers again from an integer. The same seed always gives the same
            /// numbers.
            RandomSeed random_seed "SEED" (state: Chance, seed: Integer) = random::seed;
            /// Puts the stack's items in a random order.
            RandomShuffle random_shuffle "SHUFFLE" (state: Chance, stack: ChangedStack)
                = random::shuffle;
            /// Gives a random integer from `low` to `high`, both included.
            RandomInt random_int "INT" (state: Chance, low: Integer, high: Integer) -> WHOLE
                = random::integer;
            /// Gives a random float that is at least 0 and less than 1.
            RandomFloat random_float "FLOAT" (state: Chance) -> FLOAT = random::float;
        }

        /// Reads lines of input, reads and writes files, and gives access to the environment, the
        /// clock and the exit status.
        Io "io" "IO" {
            /// Gives the next line of input, or None when there is no more. Unlike `IN`, it never
            /// turns a line into a number.
            IoLine io_line "LINE" () -> TEXT | NONE = io::line;
            /// Prints the value with no newline, even while `intpr` is on.
            IoWrite io_write "WRITE" (value: Any) = io::write;
            /// Prints the value and a newline on standard error.
            IoWarn io_warn "WARN" (value: Any) = io::warn;
            /// Replaces the stack's items with the lines of a file, as strings, the first at the
            /// bottom.
            IoLoad io_load "LOAD" (stack: FilledStack, path: Path) = io::load;
            /// Writes the stack to a file, one item a line from the bottom up. An existing file is
            /// replaced.
            IoSave io_save "SAVE" (stack: ReadStack, path: Path) = io::save;
            /// Adds a line with the value's printed form to a file, which is created if it is
            /// missing.
            IoAppend io_append "APPEND" (path: Path, value: Any) = io::append;
            /// Gives 1 if there is a file or a folder at the path, and otherwise 0.
            IoExists io_exists "EXISTS" (path: Path) -> INT = io::exists;
            /// Gives an environment variable as a string, or None if it is not set.
            IoEnv io_env "ENV" (name: Str) -> TEXT | NONE = io::variable;
            /// Gives the seconds since the start of 1970, as a float.
            IoClock io_clock "CLOCK" () -> FLOAT = io::clock;
            /// Ends the program with that exit status, which is from 0 to 255.
            IoExit io_exit "EXIT" (status: Integer) = io::exit;
        }
    }};
}

pub(crate) use with_operations;
