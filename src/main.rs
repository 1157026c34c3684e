fn main(){obligo::tmp()}
