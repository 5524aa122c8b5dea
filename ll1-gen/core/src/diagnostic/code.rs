//! The catalogue of codes. A code keeps its meaning for good; its letter is its severity.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

macro_rules! codes {
    ($($name:ident = $text:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $($name,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$name,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Code::$name => $text,)*
                }
            }
        }
    };
}

codes! {
    Encoding = "E001",
    Syntax = "E002",
    BadEscape = "E003",
    WrongNotation = "E004",
    BadRust = "E005",
    TooLarge = "E006",

    Undefined = "E101",
    Duplicate = "E102",
    BadDeclaration = "E103",
    BadArguments = "E104",
    EndlessExpansion = "E105",
    BadValue = "E106",

    BadPattern = "E201",
    EmptyToken = "E202",
    BadSoftKeyword = "E203",

    FirstFirst = "E301",
    FirstFollow = "E302",
    TwoNullable = "E303",
    LeftRecursion = "E304",
    NullableRepeat = "E305",
    DerivesNothing = "E306",
    NoPrecedence = "E307",
    HiddenOperator = "E308",
    ImpossibleGuard = "E309",

    CannotTransform = "E401",
    BadAutomaton = "E402",

    Unsupported = "E501",

    UnreachableRule = "W001",
    UnusedToken = "W002",
    ShadowedToken = "W003",
    NeedlessDeclaration = "W004",
    UnreachablePart = "W005",
    UnreadableToken = "W006",
    UnsureLabel = "W007",
    UnusableLabel = "W008",
    LiteralReading = "W009",
    LeftOut = "W010",

    Reading = "N001",
    MoreProblems = "N002",
    Ambiguous = "N003",
    Imported = "N004",
}

impl Code {
    pub fn severity(self) -> Severity {
        match self.as_str().as_bytes() {
            [b'W', ..] => Severity::Warning,
            [b'N', ..] => Severity::Note,
            _ => Severity::Error,
        }
    }
}
