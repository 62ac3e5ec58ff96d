//! The examples with which each `--help` ends.

pub const OVERVIEW: &str = "\
Examples:
  vertigo primes.vtgo 100                 Compile and run, with one argument
  vertigo build primes.vtgo               Write the executable ./primes
  vertigo check *.vtgo                    Report errors and warnings, and run nothing
  vertigo --dialect upstream old.vtgo     Run a program written for the Python interpreter
  vertigo help build                      Show one command's options and examples";

pub const BUILD: &str = "\
Examples:
  vertigo build primes.vtgo                         Write the executable ./primes
  vertigo build primes.vtgo --target windows        Write primes.exe
  vertigo build primes.vtgo --static -o bin/primes  Write one that needs no shared library
  vertigo build primes.vtgo --depfile primes.d      List its sources too, for make or ninja
  vertigo build primes.vtgo --emit asm              Print the machine code";

pub const RUN: &str = "\
Examples:
  vertigo run primes.vtgo 100                Every word after the file is the program's
  vertigo run --cpu native primes.vtgo 100   Options go before it";

pub const INTERPRET: &str = "\
Examples:
  vertigo interpret primes.vtgo 100          Run without compiling
  vertigo interpret --trace primes.vtgo 10   Show each instruction and the stack";

pub const COMPARE: &str = "\
Examples:
  vertigo compare primes.vtgo 100000
  vertigo compare --dialect upstream --against 'python3 vertigo.py' old.vtgo";

pub const CHECK: &str = "\
Examples:
  vertigo check src                                 Check every program and library in a folder
  vertigo check --deny-warnings *.vtgo              Fail on a warning too
  vertigo check --message-format json primes.vtgo   Report to an editor";

pub const FMT: &str = "\
Examples:
  vertigo fmt primes.vtgo       Rewrite one file
  vertigo fmt --check src       Name the files in a folder that would change
  vertigo fmt - < primes.vtgo   Print the result";

pub const EXPLAIN: &str = "\
Examples:
  vertigo explain ppick         An instruction
  vertigo explain text split    An operation
  vertigo explain short-stack   A warning
  vertigo explain TypeError     An error
  vertigo explain print         A word from another language";

pub const LSP: &str = "\
Examples:
  vertigo lsp --stdio   The command to give an editor, which starts it when it needs it";

pub const COMPLETIONS: &str = "\
Examples:
  source <(vertigo completions bash)   In ~/.bashrc
  source <(vertigo completions zsh)    In ~/.zshrc, after compinit
  vertigo completions fish > ~/.config/fish/completions/vertigo.fish";
