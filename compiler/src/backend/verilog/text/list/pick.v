        localparam DEPTH = 1 << ROW_BITS, JOB_BITS = ROW_BITS + TAG_BITS + GROUPS + 1;

        // The queue. Each job has a row of its own, so there is room for a job while there is for a row.
        BLOCK_RAM
        reg [JOB_BITS - 1:0] jobs [0:DEPTH - 1];
        reg [ROW_BITS - 1:0] tail, head;
        always @(posedge clk) begin
            jobs[tail] <= {this_row, this_tag, this_mask};
            if (this_valid) tail <= tail + 1'b1;
            if (rst) tail <= 0;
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
        reg [JOB_BITS - 1:0] fetched, next;
        reg [ROW_BITS - 1:0] job_row, picked_row;
        reg [TAG_BITS - 1:0] tag;
        reg [GROUPS:0] pending;
        reg fetched_valid, next_valid, busy, finishing;
        reg [TAG_BITS + DIGIT_BITS - 1:0] picked_tag;
        reg picked_valid, picked_ends;
        wire [GROUPS:0] remaining = without_lowest(pending);
        wire moves_up = following_room & finishing;
        always @(posedge clk) if (moves_up) fetched <= jobs[head];
        always @(posedge clk) begin
            if (moves_up) begin
                if (head != tail) head <= head + 1'b1;
                {fetched_valid, next_valid, busy} <= {head != tail, fetched_valid, next_valid};
                next <= fetched;
                {job_row, tag} <= next[JOB_BITS - 1:GROUPS + 1];
            end
            if (following_room) begin
                pending <= finishing ? next[GROUPS:0] : remaining;
                finishing <= finishing ? ~next_valid | ~|without_lowest(next[GROUPS:0]) : ~|without_lowest(remaining);
                picked_tag <= {tag, lowest(pending[GROUPS - 1:0])};
                {picked_valid, picked_ends, picked_row} <= {busy, ~|pending[GROUPS - 1:0], job_row};
            end
            if (rst) {head, fetched_valid, next_valid, busy, picked_valid, finishing} <= 1;
        end

        // No row before the oldest is needed any more.
        reg [ROW_BITS - 1:0] oldest, fill;
        reg room;
        wire empty = head == tail & ~fetched_valid & ~next_valid & ~busy;
        always @(posedge clk) begin
            if (picked_valid) oldest <= picked_row;
            else if (empty) oldest <= this_row;
            fill <= this_row - oldest;
            room <= fill < DEPTH - MARGIN;
            if (rst) {oldest, fill, room} <= 1;
        end
        assign this_room = room;
