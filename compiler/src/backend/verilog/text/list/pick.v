        localparam DEPTH = 1 << ADDRESS_BITS;

        // The queue. Jobs from head on are still to be read, and those before done are finished.
        BLOCK_RAM
        reg [TAG_BITS + GROUPS:0] jobs [0:DEPTH - 1];
        reg [ADDRESS_BITS - 1:0] tail, head, done, fill;
        reg room;
        assign this_room = room;
        always @(posedge clk) begin
            jobs[tail] <= {this_tag, this_mask};
            if (this_valid) tail <= tail + 1'b1;
            fill <= tail - done;
            room <= fill < DEPTH - MARGIN;
            if (rst) {tail, fill, room} <= 1;
        end

        function [GROUPS:0] without_lowest(input [GROUPS:0] set);
            integer place;
            for (place = 0; place <= GROUPS; place = place + 1)
                without_lowest[place] = set[place] & |(set & ~({GROUPS + 1{1'b1}} << place));
        endfunction

        function [DIGIT_BITS - 1:0] lowest(input [GROUPS - 1:0] set);
            integer place;
            begin
                lowest = 0;
                for (place = GROUPS - 1; place >= 0; place = place - 1)
                    if (set[place]) lowest = place[DIGIT_BITS - 1:0];
            end
        endfunction

        // At each clock the lowest pending bit of a job is picked. With its last, the next job moves up.
        reg [TAG_BITS + GROUPS:0] fetched, next;
        reg [TAG_BITS - 1:0] tag;
        reg [GROUPS:0] pending;
        reg fetched_valid, next_valid, busy, finishing;
        reg [TAG_BITS + DIGIT_BITS - 1:0] picked_tag;
        reg picked_valid, picked_ends, picked_finishes;
        wire [GROUPS:0] remaining = without_lowest(pending);
        wire moves_up = following_room & finishing;
        always @(posedge clk) if (moves_up) fetched <= jobs[head];
        always @(posedge clk) begin
            if (moves_up) begin
                if (head != tail) head <= head + 1'b1;
                {fetched_valid, next_valid, busy} <= {head != tail, fetched_valid, next_valid};
                next <= fetched;
                tag <= next[GROUPS + 1 +: TAG_BITS];
            end
            if (following_room) begin
                pending <= finishing ? next[GROUPS:0] : remaining;
                finishing <= finishing ? ~next_valid | ~|without_lowest(next[GROUPS:0]) : ~|without_lowest(remaining);
                picked_tag <= {tag, lowest(pending[GROUPS - 1:0])};
                {picked_valid, picked_ends, picked_finishes} <= {busy, ~|pending[GROUPS - 1:0], busy & finishing};
                if (picked_finishes) done <= done + 1'b1;
            end
            if (rst) {head, done, fetched_valid, next_valid, busy, picked_valid, picked_finishes, finishing} <= 1;
        end
