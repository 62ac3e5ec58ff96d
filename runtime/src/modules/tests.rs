use super::{Argument, Module, Operation, Role};
use crate::testing::{outcome, value};

fn check(cases: &[(Operation, &str, &str)]) {
    for (operation, operands, expected) in cases {
        let values = Vec::from_iter(operands.split(' ').map(value));
        let result =
            operation.apply::<super::Items>(&mut Vec::from_iter(values.iter().map(Argument::from)));
        assert_eq!(outcome(result), *expected, "{operation:?} {operands}");
    }
}

#[test]
fn rounding_is_exact_and_ties_go_to_even() {
    check(&[
        (Operation::Round, "2.5", "2"),
        (Operation::Floor, "1e20", "100000000000000000000"),
        (Operation::RoundTo, "2.675 2", "2.67"),
        (Operation::RoundTo, "-0.4 0.9", "-0.0"),
        (Operation::RoundTo, "1250 -2", "1200"),
        (Operation::RoundTo, "1250 -1e30", "0"),
        (Operation::RoundTo, "1.7e308 -308", "OverflowError"),
        (Operation::TextFixed, "0.25 1", "'0.2'"),
        (Operation::TextFixed, "-0.5 0", "'-0'"),
    ]);
}

#[test]
fn whole_number_functions_have_no_size_limit_but_the_integers_own() {
    check(&[
        (Operation::Factorial, "21", "51090942171709440000"),
        (Operation::Factorial, "166057046", "MemoryError"),
        (Operation::Abs, "-9223372036854775808", "9223372036854775808"),
        (Operation::Gcd, "12.9 0", "12"),
        (Operation::Lcm, "12 -18", "36"),
        (Operation::Log10, &format!("1{:0400}", 0), "400.0"),
        (Operation::IntegerDiv, "-9223372036854775808 -1", "9223372036854775808"),
        (Operation::IntegerShl, "1 4294967296", "MemoryError"),
        (Operation::IntegerShl, "0 99999999999999999999", "0"),
        (Operation::IntegerShr, "-99999999999999999999 99999999999999999999", "-1"),
    ]);
}

#[test]
fn errors_have_pythons_classes() {
    check(&[
        (Operation::Sqrt, "-1", "ValueError"),
        (Operation::Log, "0", "ValueError"),
        (Operation::Exp, "710", "OverflowError"),
        (Operation::Ceil, "inf", "OverflowError"),
        (Operation::Factorial, "5.0", "TypeError"),
        (Operation::RealPart, "3", "TypeError"),
        (Operation::TextAt, "abc 99999999999999999999", "IndexError"),
    ]);
}

/// The checker relies on both.
#[test]
fn names_come_before_values_and_rows_of_one_name_differ_by_a_last_operand() {
    for operation in Operation::ALL {
        let is_value = operation.row().written().map(|it| matches!(it.role, Role::Value { .. }));
        assert!(is_value.is_sorted(), "{operation:?}");
    }
    for module in Module::ALL {
        let rows = module.operations().map(Operation::row);
        for (one, next) in
            rows.clone().zip(rows.skip(1)).filter(|(one, next)| one.name == next.name)
        {
            assert_eq!(one.parameters.len() + 1, next.parameters.len(), "{}", one.name);
        }
    }
}
