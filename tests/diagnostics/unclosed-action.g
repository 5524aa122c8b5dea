a = b; b = "x" => { let s = "}"; let c = '}'; /* } */ foo::<'a>(r#"}"#) ;
