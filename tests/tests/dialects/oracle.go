// Answers for Go's regexp. Each line of input is a pattern and its inputs, in hex with commas between.
// Each line of output is JSON: null if the pattern is refused, and else the ends and the findings of each
// input. With the argument "findings", the ends are left out.
package main

import (
	"bufio"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"
)

// The pattern, made to end just before the last `left` characters.
func endingBefore(pattern string, left int) *regexp.Regexp {
	tail := fmt.Sprintf(`)(?s:.{%d})\z`, left)
	if re, err := regexp.Compile("(?:" + pattern + tail); err == nil {
		return re
	}
	return regexp.MustCompile("(?:" + pattern + `\E` + tail)
}

func answers(fields []string) []any {
	re, err := regexp.Compile(fields[0])
	if err != nil {
		return nil
	}
	all, ending := []any{}, map[int]*regexp.Regexp{}
	for _, input := range fields[1:] {
		var ends []int
		if len(os.Args) == 1 {
			ends = []int{}
			for at, left := 0, utf8.RuneCountInString(input); left >= 0; left-- {
				if ending[left] == nil {
					ending[left] = endingBefore(fields[0], left)
				}
				if ending[left].MatchString(input) {
					ends = append(ends, at)
				}
				_, width := utf8.DecodeRuneInString(input[at:])
				at += width
			}
		}
		all = append(all, []any{ends, re.FindAllStringSubmatchIndex(input, -1)})
	}
	return all
}

func main() {
	lines, out := bufio.NewScanner(os.Stdin), json.NewEncoder(os.Stdout)
	lines.Buffer(nil, 1<<30)
	for lines.Scan() {
		fields := strings.Split(lines.Text(), ",")
		for index, field := range fields {
			bytes, _ := hex.DecodeString(field)
			fields[index] = string(bytes)
		}
		out.Encode(answers(fields))
	}
}
