mod memo;
mod scan;
mod source;
