// Answers the two requests for a serial port's settings, and notes in `settings` what was last asked for.
#include <asm/ioctls.h>
#include <linux/serial.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

extern "C" int ioctl(int file, unsigned long request, void* argument) {
  if (request != TIOCGSERIAL && request != TIOCSSERIAL) return syscall(SYS_ioctl, file, request, argument);
  serial_struct settings;
  memset(&settings, 0x11, sizeof settings);
  if (request == TIOCGSERIAL) {
    memcpy(argument, &settings, sizeof settings);
    return 0;
  }
  settings.flags |= ASYNC_LOW_LATENCY;
  const bool expected = memcmp(argument, &settings, sizeof settings) == 0;
  FILE* note = fopen("settings", "w");
  fputs(expected ? "low latency, and nothing else changed\n" : "something else\n", note);
  return fclose(note);
}
