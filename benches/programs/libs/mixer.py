"""MIX value: folds the value into the checksum on top of the current stack."""


def mix(words):
    stack = stacks[curstack]
    stack.append((stack.pop() * 31 + get_value(words[1])) % 1_000_003)


instruction_handlers["MIX"] = mix
