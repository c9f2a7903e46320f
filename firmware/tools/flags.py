"""The compiler's options, for the avr-gcc 5.4 of Debian 12 and the 14.2 of Debian 13."""

import subprocess

# The passes need one file of assembly with a section for each function, and callers that expect
# every call to spoil all the registers that it may.
NEEDED = """
    -DF_CPU=16000000UL -std=gnu++14 -Wall -Wextra -Werror -fno-exceptions -fno-threadsafe-statics
    -Os -flto -flto-partition=one -ffunction-sections -fdata-sections -fno-ipa-ra
"""
# Each of the rest was measured to save flash after the passes, which make calls and repeated code
# cheaper than the compiler believes.
FOR_ANY = """
    -mstrict-X -fno-gcse -fno-jump-tables -fno-move-loop-invariants -fno-split-wide-types
    -fno-tree-copy-prop -fno-tree-pre
"""
FOR_OLD = """
    -fira-algorithm=priority -fira-region=all -fno-if-conversion -fno-shrink-wrap -fno-tree-fre
    -fno-tree-loop-ivcanon -fno-tree-scev-cprop
"""
FOR_NEW = """
    -fno-early-inlining -fno-guess-branch-probability -fno-inline-functions-called-once
    -fno-ipa-modref -fno-tree-loop-optimize -fno-tree-reassoc -fno-tree-tail-merge
    --param=uninlined-function-insns=5
"""
FIRST_NEW = 9  # which knows all of those


def flags() -> list[str]:
    """Return the options for the avr-g++ that is on the path."""
    major = int(subprocess.check_output(["avr-g++", "-dumpversion"], text=True).partition(".")[0])
    return (NEEDED + FOR_ANY + (FOR_NEW if major >= FIRST_NEW else FOR_OLD)).split()
