" Vim syntax file for brk. Keywords are contextual, so most count only where an entry starts.

if exists('b:current_syntax')
  finish
endif

let s:name = '[[:alpha:]_µμ][[:alnum:]_µμ]*'
let s:entry = '\%(\%(^\|[;<]\)\s*\)\@80<=\<'
let s:within = '\%([^;<[:space:]]\s\+\)\@80<=\<'
let s:clause = '\%(at\|to\|from\|step\|count\|within\|else\|help\|default\|symbol\|aka'
let s:clause .= '\|usual\|added\|and\|or\|for\|against\|when\|plus\|minus\|normal\)\>'
let s:opening = '\%(let\|import\|include\|share\|option\|find\|require\|warn\|note\|else\|help\|expect\|default'
let s:opening .= '\|lookup\|sweep\|vary\|fit\|plot\|cases\?\|choose\|m\%(in\|ax\)imi[sz]e\)'

" After a unit's first word only common units count, so that the `ratio` of `rpm/ratio` stays a name.
let s:power = '\%(\^-\=\d\+\|[⁻²³⁴]\+\)\='
let s:common = '\%([kMGcm]\=\%(m\|N\|J\|W\|Pa\|g\|s\)\|min\|h\|K\|deg[CF]\=\|°[CF]\=\|rad\|rev'
let s:common .= '\|in\|ft\|lbf\=\|kgf\|psi\|Btu\|A\|V\|ohm\)[[:alnum:]_.]\@!' . s:power
let s:unit = '[[:alpha:]°µμ℃℉][[:alpha:].]*' . s:power
let s:unit .= '\%([*/·]\%(' . s:common . '\|(' . s:common . '\%([*/·]' . s:common . '\)*)\)\)*'

" Of the matches that start in one place, the last one defined wins.
syntax match brkOperator /->\|+-\|+\/-\|[-+*/^=|±×·÷−→≤≥]\|[<>]=/
execute 'syntax match brkKeyword /' . s:within . '\%(' . s:clause . '\|in\|is\|not\|of\|by\|unless\|signed\|row\)'
      \ . '\ze\s\+[^=*^[:space:]]/'
execute 'syntax match brkModel /' . s:entry . s:name . '\ze\%(\s\+' . s:name . '\)\=\s*<=\@!/'
execute 'syntax match brkKeyword /' . s:entry . s:opening . '\ze\s\+\%([^-+*/^=:,;<>#[:space:]]\|[-+]\S\)/'
execute 'syntax match brkKeyword /' . s:entry . '\%(model\|fragment\|table\|row\|when\)\ze\s\+[[:alpha:]_<]/'
execute 'syntax match brkKeyword /' . s:entry . '\%(simulate\|phase\|repeat\)\ze\s[^;#=]*<=\@!/'
execute 'syntax match brkKeyword /' . s:entry . '\%(\%(start\|set\)\ze\s\+[[:alnum:]_.]\+\s*=\|until\ze\s[^;#]*[<>≤≥]=\=\s*[^;#[:space:]]\)/'
syntax match brkKeyword /\%(\%(require\|warn\)\s\+\)\@80<=possible\ze\s\+[[:alnum:]_(]/
execute 'syntax match brkKeyword /' . s:within . '\%(added\|and\|or\)\ze\s*\%($\|[;#]\)/'
syntax match brkKind /\%(:\s*\%(signed\s\+\)\=\%(List\s\+of\s\+\)\=\)\@80<=\<\u\w*/
syntax match brkConstant /\.\@1<!\<\%(pi\|gravity\|mu0\)\>/
execute 'syntax match brkFunction /\<' . s:name . '\ze(/'

syntax match brkNumber /\%(\<\d\+\%(\.\d*\)\=\|\w\@1<!\.\d\+\)\%([eE][-+]\=\d\+\)\=/ nextgroup=brkUnit skipwhite
syntax match brkListEnd /]/ nextgroup=brkUnit skipwhite
execute 'syntax match brkUnit "%\|/\%(min\|s\|h\|K\)\>\|\%(' . s:clause . '\)\@!' . s:unit . '" contained'

syntax region brkString start=/"/ end=/"/ oneline
syntax region brkString start=/“/ end=/”/ oneline
syntax match brkComment /#.*/ contains=@Spell
syntax match brkDoc /##\%(##\)\@!.*/ contains=@Spell

highlight default link brkComment Comment
highlight default link brkConstant Constant
highlight default link brkDoc SpecialComment
highlight default link brkFunction Function
highlight default link brkKeyword Keyword
highlight default link brkKind Type
highlight default link brkModel Structure
highlight default link brkNumber Number
highlight default link brkOperator Operator
highlight default link brkString String
highlight default link brkUnit Special

let b:current_syntax = 'brk'
