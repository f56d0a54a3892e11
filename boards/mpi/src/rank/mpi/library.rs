//! Finding and loading MPI, in either of its two binary interfaces.
//!
//! The functions are the same in both, but a handle is a pointer in Open MPI and an `int` in MPICH and its kin. On
//! x86-64 either takes one register or stack slot, and an `int` that is written to a zeroed word reads back as that word.

use anyhow::{Context, Result, anyhow};
use rookery_boards::remedy;
use std::env;
use std::ffi::{c_char, c_int, c_void};
use std::path::{Path, PathBuf};

pub type Handle = usize;
type Out<T> = *mut T;
type Buffer = *mut c_void;

const OPEN_MPI_FILES: [&str; 1] = ["libmpi.so.40"];
const MPICH_FILES: [&str; 2] = ["libmpich.so.12", "libmpi.so.12"];

macro_rules! functions {
    ($($name:ident($($parameter:ty),*);)*) => {
        #[expect(non_snake_case, reason = "they have the standard's names")]
        pub struct Functions {
            $(pub $name: unsafe extern "C" fn($($parameter),*) -> c_int,)*
        }

        impl Functions {
            fn find(file: &libloading::Library) -> Result<Functions, libloading::Error> {
                // SAFETY: these are the standard's signatures, and the library is never unloaded.
                unsafe { Ok(Functions { $($name: *file.get(concat!("MPI_", stringify!($name)).as_bytes())?,)* }) }
            }
        }
    };
}

functions! {
    Init_thread(Buffer, Buffer, c_int, Out<c_int>);
    Finalize();
    Error_string(c_int, Out<c_char>, Out<c_int>);
    Comm_set_errhandler(Handle, Handle);
    Comm_rank(Handle, Out<c_int>);
    Comm_size(Handle, Out<c_int>);
    Comm_split_type(Handle, c_int, c_int, Handle, Out<Handle>);
    Isend(Buffer, c_int, Handle, c_int, c_int, Handle, Out<Handle>);
    Irecv(Buffer, c_int, Handle, c_int, c_int, Handle, Out<Handle>);
    Ibcast(Buffer, c_int, Handle, c_int, Handle, Out<Handle>);
    Iallreduce(Buffer, Buffer, c_int, Handle, Handle, Handle, Out<Handle>);
    Test(Out<Handle>, Out<c_int>, usize);
    Cancel(Out<Handle>);
    Win_allocate(isize, c_int, Handle, Handle, Out<Out<u8>>, Out<Handle>);
    Win_allocate_shared(isize, c_int, Handle, Handle, Out<Out<u8>>, Out<Handle>);
    Win_shared_query(Handle, c_int, Out<isize>, Out<c_int>, Out<Out<u8>>);
    Win_get_attr(Handle, c_int, Out<Out<c_int>>, Out<c_int>);
    Win_lock_all(c_int, Handle);
    Win_unlock_all(Handle);
    Win_flush_all(Handle);
    Win_free(Out<Handle>);
    Raccumulate(Buffer, c_int, Handle, c_int, isize, c_int, Handle, Handle, Handle, Out<Handle>);
    Rget_accumulate(Buffer, c_int, Handle, Buffer, c_int, Handle, c_int, isize, c_int, Handle, Handle, Handle, Out<Handle>);
}

macro_rules! constants {
    (
        objects { $($object:ident: $symbol:literal, $handle:literal;)* }
        numbers { $($number:ident as $type:ty: $open_mpi:literal, $mpich:literal;)* }
    ) => {
        pub struct Constants {
            $(pub $object: Handle,)*
            $(pub $number: $type,)*
        }

        impl Constants {
            const MPICH: Constants = Constants { $($object: $handle,)* $($number: $mpich,)* };

            fn of_open_mpi(file: &libloading::Library) -> Result<Constants, libloading::Error> {
                // SAFETY: only the symbol's address is taken.
                let address = |name: &str| unsafe { file.get::<Buffer>(name.as_bytes()).map(|found| *found as Handle) };
                Ok(Constants { $($object: address($symbol)?,)* $($number: $open_mpi,)* })
            }
        }
    };
}

// Open MPI's, then MPICH's.
constants! {
    objects {
        world: "ompi_mpi_comm_world", 0x4400_0000;
        byte: "ompi_mpi_byte", 0x4c00_010d;
        uint16: "ompi_mpi_uint16_t", 0x4c00_023c;
        uint32: "ompi_mpi_uint32_t", 0x4c00_043d;
        sum: "ompi_mpi_op_sum", 0x5800_0003;
        replace: "ompi_mpi_op_replace", 0x5800_000d;
        no_op: "ompi_mpi_op_no_op", 0x5800_000e;
        info_null: "ompi_mpi_info_null", 0x1c00_0000;
        errors_return: "ompi_mpi_errors_return", 0x5400_0001;
    }
    numbers {
        status_ignore as usize: 0, 1;
        any_source as c_int: -1, -2;
        thread_funneled as c_int: 1, 1;
        comm_type_shared as c_int: 0, 1;
        mode_nocheck as c_int: 1, 1024;
        win_model as c_int: 11, 0x6600_0009;
        win_unified as c_int: 0, 2;
    }
}

pub struct Library {
    pub functions: Functions,
    pub constants: Constants,
}

impl Library {
    /// Loads the one that goes with the launcher, which may have said in which folder that is.
    pub fn load(folder: Option<&Path>) -> Result<&'static Library> {
        if let Some(file) = env::var_os("ROOKERY_MPI_LIBRARY") {
            return Self::open(file.as_ref()).context("ROOKERY_MPI_LIBRARY names no MPI library");
        }
        let is_set = |name| env::var_os(name).is_some();
        let names = match () {
            _ if is_set("OMPI_COMM_WORLD_SIZE") => OPEN_MPI_FILES.to_vec(),
            _ if is_set("PMI_FD") || is_set("PMI_PORT") => MPICH_FILES.to_vec(),
            _ => [&OPEN_MPI_FILES[..], &MPICH_FILES].concat(),
        };
        let beside = names.iter().filter_map(|name| Some(folder?.join(name)));
        let mut files = beside.chain(names.iter().map(PathBuf::from));
        files.find_map(|file| Self::open(&file).ok()).ok_or_else(|| {
            let (names, remedy) = (names.join(" or "), remedy("mpi"));
            anyhow!("cannot load {names}. Set ROOKERY_MPI_LIBRARY to MPI's library, or run: {remedy}")
        })
    }

    fn open(path: &Path) -> Result<&'static Library> {
        // SAFETY: it is MPI, or what the user takes for it. Open MPI's plug-ins need its symbols to be global.
        let file =
            unsafe { libloading::os::unix::Library::open(Some(path), libc::RTLD_LAZY | libc::RTLD_GLOBAL)? };
        let file: &libloading::Library = Box::leak(Box::new(file.into()));
        let functions = Functions::find(file)?;
        // SAFETY: the symbol is not used. Every library with MPICH's interface has it.
        let is_mpich = unsafe { file.get::<Buffer>(b"MPIR_Dup_fn") }.is_ok();
        let constants = if is_mpich { Constants::MPICH } else { Constants::of_open_mpi(file)? };
        Ok(Box::leak(Box::new(Library { functions, constants })))
    }

    pub fn check(&self, function: &str, code: c_int) -> Result<()> {
        if code == 0 {
            return Ok(());
        }
        let (mut text, mut length) = ([0u8; 1024], 0);
        // SAFETY: neither interface writes more than 512 bytes.
        unsafe { (self.functions.Error_string)(code, text.as_mut_ptr().cast(), &mut length) };
        Err(anyhow!("MPI_{function} failed: {}", String::from_utf8_lossy(&text[..length as usize])))
    }
}

/// Calls a function of a [`Library`]'s, and makes a `Result` of its code. It is as unsafe as that function.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr),* $(,)?)) => {
        $library.check(stringify!($name), ($library.functions.$name)($($argument),*))
    };
}
pub(super) use call;
