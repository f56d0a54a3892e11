//! Firmware logs, which `--log LEVEL` shows.

/// Logs through defmt on RISC-V and as text on the host: `log!(board, Info, "thread {} ends", id)`.
///
/// Keep to what both understand: `{}` and `{:#x}` with numbers and strings.
#[macro_export]
macro_rules! log {
    ($board:expr, $level:ident, $($message:tt)+) => {
        if $board.logs($crate::Level::$level) {
            #[cfg(target_os = "none")]
            {
                use $crate::defmt;
                $crate::defmt_log!($level, $($message)+);
            }
            #[cfg(not(target_os = "none"))]
            $board.log_text($crate::Level::$level, format_args!($($message)+));
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! defmt_log {
    (Error, $($message:tt)+) => { $crate::defmt::error!($($message)+) };
    (Warn, $($message:tt)+) => { $crate::defmt::warn!($($message)+) };
    (Info, $($message:tt)+) => { $crate::defmt::info!($($message)+) };
    (Debug, $($message:tt)+) => { $crate::defmt::debug!($($message)+) };
    (Trace, $($message:tt)+) => { $crate::defmt::trace!($($message)+) };
}
