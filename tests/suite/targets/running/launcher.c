/* Does as py.exe does: starts a Python, here the one that LAUNCHED names, with the rest of its own
   command line and its own streams. */
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

int main(void) {
    static wchar_t line[32768];
    const wchar_t *rest = wcschr(GetCommandLineW() + 1, L'"') + 1;
    swprintf(line, ARRAYSIZE(line), L"\"%ls\"%ls", _wgetenv(L"LAUNCHED"), rest);

    STARTUPINFOW start;
    PROCESS_INFORMATION python;
    GetStartupInfoW(&start);
    if (!CreateProcessW(NULL, line, NULL, NULL, TRUE, 0, NULL, NULL, &start, &python))
        return 1;
    return WaitForSingleObject(python.hProcess, INFINITE);
}
